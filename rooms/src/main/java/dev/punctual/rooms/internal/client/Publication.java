package dev.punctual.rooms.internal.client;

import static java.util.Objects.requireNonNull;

import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.Signal;
import java.util.ArrayList;
import java.util.List;

/** One of this participant's tracks. It is its own largest layer, and says which layers run. */
final class Publication extends Layer implements LocalTrack {
  private static final long LEAST_LAYER_BITS_PER_SECOND = 30_000;

  /** Small layers get their rate first, so that a slow link still carries some picture. */
  private static final int SMALL_LAYER_PRIORITY_LEAD = 2;

  /** The largest first. */
  private final List<Layer> layers = new ArrayList<>();

  private final LevelReporter level;
  private Tally closedLayers = Tally.ZERO;
  private int demandedLayers;
  private volatile boolean muted;

  Publication(RoomClient room, long id, TrackSpec spec, EncoderListener encoder) {
    super(room, id, 0, spec, encoder);
    layers.add(this);
    level = new LevelReporter(guard, this::reportLevel);
  }

  private void reportLevel(int value) {
    room.publications.makeKnown(id);
    room.signal(new Signal.Level(id, value));
  }

  @Override
  Publication whole() {
    return this;
  }

  Description.Track describe() {
    return new Description.Track(id, muted, spec());
  }

  void setDemand(int layerBits) {
    demandedLayers = layerBits;
    refresh();
  }

  void onConnectionChanged() {
    demandedLayers = 0;
    refresh();
    level.repeat();
  }

  /** Runs the layers that someone needs. One that has no rate brings in the next smaller. */
  void refresh() {
    Visit visit = room.self.canPublish ? room.joined() : null;
    int needed = visit != null && visit.isPlain() ? PlainRelay.LAYERS : demandedLayers;
    boolean standIn = spec().kind() == TrackKind.AUDIO;
    for (Layer layer : layers) {
      boolean runs = !muted && (standIn || (needed >> layer.number & 1) != 0);
      layer.update(visit, runs);
      standIn = runs && layer.isStarved();
    }
  }

  @Override
  public void setMuted(boolean next) {
    guard.run(
        () -> {
          if (muted != next) {
            muted = next;
            refresh();
            room.publications.onChanged();
          }
        });
  }

  @Override
  public boolean isMuted() {
    return muted;
  }

  /** The same as muting, which the others are told of. */
  @Override
  public void setPaused(boolean paused) {
    setMuted(paused);
  }

  @Override
  public void setLevel(double value) {
    if (spec().kind() != TrackKind.AUDIO) {
      throw new IllegalArgumentException("only audio has a level, and " + this + " is not audio");
    }
    if (!(value >= 0 && value <= 1)) {
      throw new IllegalArgumentException("a level must be from 0 to 1, but is " + value);
    }
    guard.run(
        () -> {
          if (!muted && !isClosed() && room.state() != Room.State.CLOSED) {
            level.offer(value);
          }
        });
  }

  @Override
  public OutgoingTrack addLayer(
      int width, int height, long maxBitsPerSecond, EncoderListener encoder) {
    requireNonNull(encoder, "encoder");
    TrackSpec full = spec();
    if (full.kind() != TrackKind.VIDEO) {
      throw new IllegalArgumentException("only video has layers, and " + this + " is not video");
    }
    long minRate = Math.max(LEAST_LAYER_BITS_PER_SECOND, maxBitsPerSecond / 4);
    TrackSpec small =
        TrackSpec.conferenceVideo(full.name(), Codec.video(full.codec().name(), width, height))
            .withDeadline(full.delivery().deadline().orElseThrow())
            .withPriority(Math.max(0, full.delivery().priority() - SMALL_LAYER_PRIORITY_LEAD))
            .withRateRange(Math.min(minRate, maxBitsPerSecond), maxBitsPerSecond);
    return guard.call(() -> add(small, encoder));
  }

  private Layer add(TrackSpec small, EncoderListener encoder) {
    if (layers.size() == MAX_LAYERS) {
      throw new IllegalStateException(this + " has " + MAX_LAYERS + " layers already");
    }
    Layer last = layers.get(layers.size() - 1);
    Codec size = small.codec();
    Codec above = last.spec().codec();
    if (size.width() * size.height() >= above.width() * above.height()) {
      throw new IllegalArgumentException("a layer of " + size + " is not smaller than " + above);
    }
    Layer layer =
        new Layer(room, id, last.number == 1 ? 2 : 1, small, encoder) {
          @Override
          Publication whole() {
            return Publication.this;
          }
        };
    if (isClosed()) {
      layer.end();
    } else {
      layers.add(layer);
      refresh();
    }
    return layer;
  }

  /** Closes one layer, or all of them with the largest. */
  void close(Layer layer) {
    if (layer.number == 0) {
      layers.forEach(Layer::end);
      room.publications.remove(this);
    } else if (layers.remove(layer)) {
      layer.end();
      closedLayers = closedLayers.plus(layer.ownStats());
      refresh();
    }
  }

  /** The totals of all its layers. */
  @Override
  public TrackStats stats() {
    return guard.call(
        () -> {
          Tally sum = closedLayers;
          for (Layer layer : layers) {
            sum = sum.plus(layer.ownStats());
          }
          return sum;
        });
  }
}
