package dev.punctual.rooms.internal.client;

import dev.punctual.media.EncoderListener;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.Signal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** This participant's tracks, and the description that tells the relay of them. */
final class Publications {
  private final RoomClient room;
  private final Map<Long, Publication> tracks = new LinkedHashMap<>();
  private final Batcher describing;
  private @Nullable Description told;
  private long nextId;
  private Tally closed = Tally.ZERO;

  Publications(RoomClient room) {
    this.room = room;
    describing = new Batcher(room.guard, this::sendDescription);
  }

  Publication publish(TrackSpec spec, EncoderListener encoder) {
    if (!room.self.canPublish) {
      throw new IllegalStateException(room.self + " may only watch");
    }
    if (tracks.size() == Description.MAX_TRACKS) {
      throw new IllegalStateException(Description.MAX_TRACKS + " tracks are open already");
    }
    Publication track = new Publication(room, nextId++, spec.withSource(""), encoder);
    List<Publication> all = new ArrayList<>(tracks.values());
    all.add(track);
    Description unused = describe(all); // Checks them together.
    tracks.put(track.id, track);
    track.refresh();
    onChanged();
    return track;
  }

  void remove(Publication track) {
    if (tracks.remove(track.id) != null) {
      closed = closed.plus(track.stats());
      onChanged();
    }
  }

  void onChanged() {
    describing.request();
  }

  /** Tells the relay of a track now if it has not been, so that other signals can name it. */
  void makeKnown(long trackId) {
    if (told == null || told.tracks().stream().noneMatch(track -> track.id() == trackId)) {
      describing.flush();
    }
  }

  /** The description for a new connection's first signal. */
  Description describeAnew() {
    told = describe(new ArrayList<>(tracks.values()));
    return told;
  }

  private Description describe(List<Publication> all) {
    List<Description.Track> described = new ArrayList<>();
    all.forEach(track -> described.add(track.describe()));
    return new Description(room.self.metadata, room.settings.key() != null, described);
  }

  private void sendDescription() {
    Description before = told;
    if (room.joined() != null && !describeAnew().equals(before)) {
      room.signal(new Signal.Describe(describeAnew()));
    }
  }

  void onDemand(Signal.Demand demand) {
    Publication track = tracks.get(demand.trackId());
    if (track != null) {
      track.setDemand(demand.layers());
    }
  }

  /** A connection has been welcomed, or lost. */
  void onConnectionChanged() {
    sendDescription();
    tracks.values().forEach(Publication::onConnectionChanged);
  }

  Tally sent() {
    Tally sum = closed;
    for (Publication track : tracks.values()) {
      sum = sum.plus(track.stats());
    }
    return sum;
  }
}
