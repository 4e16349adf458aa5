package dev.punctual.rooms;

import dev.punctual.NetworkEstimate;
import dev.punctual.media.TrackStats;
import java.util.Optional;

/** A room's figures at one moment. Immutable. */
public interface RoomStats {
  /** The path toward the relay: rate, round trip and loss. Empty while there is no connection. */
  Optional<NetworkEstimate> network();

  /** The totals of all the audio and video sent since joining. */
  TrackStats sent();

  /** The totals of all the audio and video received since joining. */
  TrackStats received();

  /** How often the room has reconnected. */
  int reconnections();
}
