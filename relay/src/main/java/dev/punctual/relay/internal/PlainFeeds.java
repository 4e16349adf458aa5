package dev.punctual.relay.internal;

import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.TrackNames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The feeds of a caller of the first release, which are simply the tracks that it announces. */
final class PlainFeeds extends Feeds {
  private record Place(Feed feed, int layer) {}

  private final Map<Inlet, Place> places = new HashMap<>();
  private long nextId;

  PlainFeeds(Member owner) {
    super(owner);
  }

  @Override
  void add(Inlet inlet) {
    if (!owner.canPublish()) {
      return;
    }
    TrackSpec spec = inlet.track.spec().withSource("");
    Feed large = largerCopyOf(spec);
    if (large != null) {
      place(inlet, new Place(large, 1));
      return;
    }
    // A track's end can be reported after the announcement of the one that replaces it.
    Feed replaced = named(spec.name());
    if (replaced != null) {
      close(replaced);
    }
    place(inlet, new Place(open(nextId++, spec), 0));
    onFeedsChanged();
  }

  private void place(Inlet inlet, Place place) {
    places.values().remove(place);
    places.put(inlet, place);
    place.feed().setInlet(place.layer(), inlet);
  }

  private @Nullable Feed largerCopyOf(TrackSpec small) {
    String name = small.name();
    if (small.kind() != TrackKind.VIDEO || !name.endsWith(TrackNames.SMALL_SUFFIX)) {
      return null;
    }
    Feed large = named(name.substring(0, name.lastIndexOf(TrackNames.SMALL_SUFFIX)));
    return large instanceof VideoFeed && large.spec.codec().name().equals(small.codec().name())
        ? large
        : null;
  }

  private @Nullable Feed named(String name) {
    return all().stream().filter(feed -> feed.spec.name().equals(name)).findAny().orElse(null);
  }

  @Override
  void remove(Inlet inlet) {
    Place place = places.remove(inlet);
    if (place != null && place.layer() > 0) {
      place.feed().setInlet(place.layer(), null);
    } else if (place != null && find(place.feed().id) != null) {
      close(place.feed());
      onFeedsChanged();
    }
  }

  private void onFeedsChanged() {
    List<Description.Track> tracks =
        all().stream()
            .filter(feed -> !(feed instanceof DataFeed))
            .map(feed -> new Description.Track(feed.id, false, feed.spec))
            .toList();
    describe(Description.ofThoseThatFit(tracks));
  }

  @Override
  void describe(Description description) {
    owner.description = description;
    owner.room.announce(owner);
    owner.room.stage.arrange();
  }
}
