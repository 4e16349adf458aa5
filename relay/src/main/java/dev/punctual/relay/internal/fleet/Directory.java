package dev.punctual.relay.internal.fleet;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a fleet shares: a lease for each relay, and one for each room. A room's lease counts only
 * while its relay's does. Each call is atomic and may wait, and one thread makes them all.
 */
public interface Directory {
  /** Shorter than it takes callers to notice a silent relay, so they find their room free. */
  long RELAY_LEASE_MILLIS = 4_000;

  /** Long enough for a room's callers to reach the relay that was chosen for them. */
  long ROOM_LEASE_MILLIS = 15_000;

  /** What a relay that has fallen behind adds to its load. */
  long OVERLOADED = 1_000_000_000;

  /**
   * The answer to {@link #renew}.
   *
   * @param former what stood under the relay's address; null if that had lapsed or was forgotten
   * @param relays all that hold a lease; in a large fleet, as of a few calls ago
   * @param lostRooms those of the relay's rooms that another relay holds
   */
  record Renewal(@Nullable Peer former, List<Peer> relays, List<String> lostRooms) {}

  /** The answer to {@link #place}. */
  sealed interface Place {}

  /** The room is on this relay, or is to be. */
  record On(Peer relay) implements Place {}

  /** The room is on no relay, and was given to none. */
  enum Nowhere implements Place {
    ASKER_HAS_NO_LEASE,
    ALL_ARE_DRAINING
  }

  /** The directory is there, but does not accept the password or the database. */
  final class RejectedException extends IOException {
    private static final long serialVersionUID = 1;

    RejectedException(String message) {
      super(message);
    }
  }

  /** Takes or renews the leases of a relay, and of each of its rooms that no other relay holds. */
  Renewal renew(Peer self, long load, Collection<String> rooms) throws IOException;

  /**
   * Finds a room's relay. If it has none, or that is the asker and is draining or overloaded, the
   * room goes to the least loaded that is not draining, and to the asker among equals.
   *
   * @param load counts for the chosen relay until that renews its lease
   * @param preferAsker true to choose the asker unless it is either
   */
  Place place(String room, Peer asker, long load, boolean preferAsker) throws IOException;

  /** Ends a relay's lease, unless a later run has taken over its address. */
  void leave(Peer self) throws IOException;

  void close();
}
