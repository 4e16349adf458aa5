package dev.punctual.relay.internal;

import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.TrackNames;
import dev.punctual.rooms.internal.protocol.Wish;
import dev.punctual.rooms.internal.protocol.Wish.Mode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One member's track: the layers that come in, who wants it, and an outlet to each who gets it. */
abstract sealed class Feed permits AudioFeed, DataFeed, VideoFeed {
  /** The most tracks open toward one member, a little under what a session takes. */
  static final int MAX_OUTLETS = 250;

  final Member owner;
  final long id;
  final TrackSpec spec;

  /** The largest first. */
  final List<Layer> layers = new ArrayList<>();

  private final Map<Member, Wish> wishes = new LinkedHashMap<>();
  private final Map<Member, Outlet> outlets = new LinkedHashMap<>();
  private boolean muted;
  private boolean onStage;

  Feed(Member owner, long id, TrackSpec spec) {
    this.owner = owner;
    this.id = id;
    this.spec = spec;
  }

  /** Opens this feed's track toward a viewer, whose spec has its names already. */
  abstract Outlet newOutlet(Member viewer, TrackSpec named);

  /** Passes a frame on to every outlet. */
  void onFrame(Layer layer, ReceivedFrame frame, long nowMicros) {
    for (Outlet outlet : outlets.values()) {
      outlet.offer(layer, frame, nowMicros);
    }
  }

  /** Does whatever goes by the clock. */
  void steer(long nowMicros) {}

  /** The owner's connection is gone. */
  void disconnect() {
    layers.forEach(layer -> layer.inlet.layer = null);
    layers.clear();
  }

  final void close() {
    onStage = false;
    new ArrayList<>(wishes.keySet()).forEach(this::forget);
    layers.forEach(layer -> layer.inlet.layer = null);
    layers.clear();
  }

  final boolean isDescribedBy(Description.Track track) {
    return track.id() == id && track.spec().equals(spec);
  }

  final void setInlet(int number, @Nullable Inlet inlet) {
    for (Layer layer : layers) {
      if (layer.number == number && layer.inlet.equals(inlet)) {
        return;
      }
      if (layer.number == number) {
        layer.inlet.layer = null;
      }
    }
    layers.removeIf(layer -> layer.number == number);
    if (inlet != null) {
      Layer layer = new Layer(this, number, inlet);
      layers.add(layer);
      layers.sort(
          Comparator.comparing((Layer each) -> each.number > 0)
              .thenComparingInt(each -> -each.pixels()));
      inlet.layer = layer;
      owner.room.steerSoon();
    }
  }

  final boolean isMuted() {
    return muted;
  }

  final void setMuted(boolean next) {
    if (muted != next) {
      muted = next;
      outlets.values().forEach(outlet -> outlet.setPaused(next));
    }
  }

  boolean isOnStage() {
    return onStage;
  }

  final void setOnStage(boolean next) {
    if (onStage != next) {
      onStage = next;
      wishes.keySet().forEach(this::reconcile);
    }
  }

  /** A plain member cannot ask, so it gets whatever it could play. */
  final void offerToPlain(Member member) {
    if (member.isPlain() && !member.equals(owner) && !owner.description.encrypted()) {
      setWish(member, new Wish(owner.id, id, Mode.AMONG_THE_LOUDEST, 0, 0));
    }
  }

  final void setWish(Member viewer, Wish wish) {
    if (wish.mode() == Mode.NEVER) {
      forget(viewer);
    } else {
      wishes.put(viewer, wish);
      reconcile(viewer);
    }
  }

  final void forget(Member viewer) {
    if (wishes.remove(viewer) != null) {
      reconcile(viewer);
    }
  }

  /** Opens or closes a viewer's outlet, as its wish and the stage have it. */
  final void reconcile(Member viewer) {
    Wish wish = wishes.get(viewer);
    Outlet outlet = outlets.get(viewer);
    if (wish == null || (wish.mode() != Mode.ALWAYS && !isOnStage())) {
      if (outlet != null) {
        outlets.remove(viewer);
        viewer.outlets--;
        owner.room.relay.load.addTracks(-1);
        outlet.close();
      }
      return;
    }
    if (outlet == null && viewer.outlets == MAX_OUTLETS) {
      viewer.crowded = true;
      return;
    }
    if (outlet == null && viewer.link() != null) {
      String name = viewer.isPlain() ? spec.name() : TrackNames.forwarded(owner.id, id);
      outlet = newOutlet(viewer, spec.withSource(owner.identity).withName(name));
      outlets.put(viewer, outlet);
      viewer.outlets++;
      owner.room.relay.load.addTracks(1);
      if (muted) {
        outlet.setPaused(true);
      }
    }
    if (outlet != null) {
      outlet.setShownSize(wish.width(), wish.height());
    }
  }
}
