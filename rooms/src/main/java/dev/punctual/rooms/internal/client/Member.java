package dev.punctual.rooms.internal.client;

import dev.punctual.rooms.Participant;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.internal.sframe.Opener;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a room knows of one participant, itself included. */
final class Member implements Participant {
  final Map<Long, Subscription> tracks = new LinkedHashMap<>();
  private final RoomGuard guard;
  long id;
  volatile String identity;
  volatile String metadata = "";
  volatile boolean canPublish = true;
  volatile boolean speaking;

  /** False from the loss of a connection until the next one has reported this participant. */
  boolean confirmed;

  /** False if only one of the two ends has a key. */
  boolean readable = true;

  boolean reportedUnreadable;
  @Nullable Opener messageOpener;

  Member(RoomGuard guard, long id, String identity) {
    this.guard = guard;
    this.id = id;
    this.identity = identity;
  }

  @Override
  public String identity() {
    return identity;
  }

  @Override
  public String metadata() {
    return metadata;
  }

  @Override
  public boolean canPublish() {
    return canPublish;
  }

  @Override
  public boolean isSpeaking() {
    return speaking;
  }

  @Override
  public List<RemoteTrack> tracks() {
    return guard.call(() -> List.copyOf(tracks.values()));
  }

  @Override
  public String toString() {
    return identity;
  }
}
