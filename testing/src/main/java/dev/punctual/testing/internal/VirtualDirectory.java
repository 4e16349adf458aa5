package dev.punctual.testing.internal;

import dev.punctual.relay.internal.fleet.Directory;
import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** A fleet's directory in memory. {@code DirectoryTest} holds it and Redis to the same rules. */
public final class VirtualDirectory implements Directory {
  private record RelayLease(Peer peer, long load, long endMicros) {}

  private record RoomLease(RelayAddress holder, long endMicros) {}

  /** The relays whose calls fail. */
  public final Set<RelayAddress> cutOff = new HashSet<>();

  private final LongSupplier clockMicros;
  private final Map<RelayAddress, RelayLease> relays = new LinkedHashMap<>();
  private final Map<String, RoomLease> rooms = new HashMap<>();

  public VirtualDirectory(LongSupplier clockMicros) {
    this.clockMicros = clockMicros;
  }

  /** Forgets everything. */
  public void flush() {
    relays.clear();
    rooms.clear();
  }

  @Override
  public Renewal renew(Peer self, long load, Collection<String> own) throws IOException {
    startCall(self);
    RelayLease former =
        relays.put(self.address(), new RelayLease(self, load, in(RELAY_LEASE_MILLIS)));
    List<String> lost = new ArrayList<>();
    for (String room : own) {
      Peer holder = holderOf(room);
      if (holder == null || holder.equals(self)) {
        lease(room, self);
      } else {
        lost.add(room);
      }
    }
    List<Peer> all = relays.values().stream().map(RelayLease::peer).toList();
    return new Renewal(former == null ? null : former.peer(), all, lost);
  }

  @Override
  public Place place(String room, Peer asker, long load, boolean preferAsker) throws IOException {
    startCall(asker);
    RelayLease own = relays.get(asker.address());
    if (own == null) {
      return Nowhere.ASKER_HAS_NO_LEASE;
    }
    Peer holder = holderOf(room);
    boolean full = own.peer().draining() || own.load() >= OVERLOADED;
    if (holder != null && !(holder.equals(own.peer()) && full)) {
      return lease(room, holder);
    }
    RelayLease chosen =
        relays.values().stream()
            .filter(relay -> !relay.peer().draining())
            .min(
                Comparator.comparing(
                        (RelayLease relay) -> !(preferAsker && !full && relay.equals(own)))
                    .thenComparingLong(RelayLease::load)
                    .thenComparing(relay -> !relay.equals(own)))
            .orElse(null);
    if (chosen == null) {
      return Nowhere.ALL_ARE_DRAINING;
    }
    relays.put(
        chosen.peer().address(),
        new RelayLease(chosen.peer(), chosen.load() + load, chosen.endMicros()));
    return lease(room, chosen.peer());
  }

  @Override
  public void leave(Peer self) throws IOException {
    startCall(self);
    relays
        .values()
        .removeIf(
            relay ->
                relay.peer().address().equals(self.address()) && relay.peer().run() == self.run());
  }

  @Override
  public void close() {
    // Other relays still use it.
  }

  private void startCall(Peer caller) throws IOException {
    if (cutOff.contains(caller.address())) {
      throw new IOException("the directory is away");
    }
    relays.values().removeIf(lease -> lease.endMicros() <= in(0));
    rooms.values().removeIf(lease -> lease.endMicros() <= in(0));
  }

  private @Nullable Peer holderOf(String room) {
    RoomLease lease = rooms.get(room);
    RelayLease holder = lease == null ? null : relays.get(lease.holder());
    return holder == null ? null : holder.peer();
  }

  private On lease(String room, Peer holder) {
    rooms.put(room, new RoomLease(holder.address(), in(ROOM_LEASE_MILLIS)));
    return new On(holder);
  }

  private long in(long millis) {
    return clockMicros.getAsLong() + millis * 1000;
  }
}
