package dev.punctual.relay.internal;

import dev.punctual.media.TrackKind;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.TrackNames;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The feeds that a member describes. A description and its tracks may come in either order. */
final class DescribedFeeds extends Feeds {
  private final Map<String, Inlet> inletsByName = new HashMap<>();
  private boolean announced;

  DescribedFeeds(Member owner) {
    super(owner);
  }

  @Override
  void describe(Description given) {
    Description next =
        owner.canPublish()
            ? given
            : new Description(given.metadata(), given.encrypted(), List.of());
    if (announced && next.equals(owner.description)) {
      return;
    }
    boolean hadTracks = !all().isEmpty();
    announced = true;
    owner.description = next;
    owner.room.announce(owner);
    for (Feed feed : all()) {
      if (next.tracks().stream().noneMatch(feed::isDescribedBy)) {
        close(feed);
      }
    }
    for (Description.Track track : next.tracks()) {
      Feed known = find(track.id());
      (known == null ? open(track.id(), track.spec()) : known).setMuted(track.muted());
    }
    connectInlets();
    if (hadTracks || !next.tracks().isEmpty()) {
      owner.room.stage.arrange();
    }
  }

  @Override
  void add(Inlet inlet) {
    inletsByName.put(inlet.track.spec().name(), inlet);
    connectInlets();
  }

  @Override
  void remove(Inlet inlet) {
    if (inletsByName.remove(inlet.track.spec().name(), inlet)) {
      connectInlets();
    }
  }

  @Override
  void disconnect() {
    inletsByName.clear();
    super.disconnect();
  }

  private void connectInlets() {
    for (Feed feed : all()) {
      TrackKind kind = feed.spec.kind();
      for (int layer = 0; layer < (kind == TrackKind.VIDEO ? LocalTrack.MAX_LAYERS : 1); layer++) {
        Inlet inlet = inletsByName.get(TrackNames.published(feed.id, layer));
        feed.setInlet(layer, inlet != null && inlet.track.spec().kind() == kind ? inlet : null);
      }
    }
  }
}
