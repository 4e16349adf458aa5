package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.NetworkPath;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.socket.FourTuple;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a path on each socket that a client's connection has. Where the server gives no further
 * path, or no path works to ask for one, a socket that waits takes over a path by migration.
 */
final class ClientPaths {
  private static final int MAX_SOCKETS = 8;

  /** The pause after a path has failed to open, or the server has abandoned it. */
  private static final long RETRY_MICROS = 1_000_000;

  /** A path is taken over once every path's answer is this much overdue. */
  private static final long TAKEOVER_MICROS = 500_000;

  /** TCP stalls for longer and recovers, and a socket that waits beside it is likely blocked. */
  private static final long TAKEOVER_FROM_TCP_MICROS = 3_000_000;

  private static final long LOOK_AGAIN_MICROS = 100_000;

  // Other threads read it.
  private final List<ClientPath> all = new CopyOnWriteArrayList<>();
  private final InetSocketAddress handshakeAddress;
  private long nextTakeoverMicros;

  ClientPaths(ClientPath first) {
    all.add(first);
    handshakeAddress = first.remoteAddress();
  }

  /** The server's address in the handshake. */
  InetSocketAddress handshakeAddress() {
    return handshakeAddress;
  }

  List<ClientPath> all() {
    return all;
  }

  boolean isFull() {
    return all.size() >= MAX_SOCKETS;
  }

  void add(ClientPath path) {
    all.add(path);
  }

  /** The socket with these addresses, unless it has moved or gone. */
  @Nullable ClientPath find(FourTuple addresses) {
    for (int i = 0; i < all.size(); i++) {
      if (all.get(i).addresses().equals(addresses)) {
        return all.get(i);
      }
    }
    return null;
  }

  /** Opens, moves and closes paths, and returns when to be called again. */
  long tend(OneRttSpace space, long nowMicros) throws ProtocolViolation, ConnectionEnded {
    long wakeMicros = Clock.NEVER;
    for (int i = 0; i < all.size(); i++) {
      ClientPath socket = all.get(i);
      if (socket.path != null && socket.path.slot.abandoned) {
        socket.path = null;
        socket.notBeforeMicros = nowMicros + RETRY_MICROS;
      }
      boolean allowed =
          space.isConfirmed()
              && (space.peerAllowsMigration() || !socket.remoteAddress().equals(handshakeAddress));
      if (allowed && socket.path == null && socket.isWanted()) {
        wakeMicros = Math.min(wakeMicros, seekPath(socket, space.paths(), nowMicros));
      }
      if (socket.path != null) {
        socket.path.slot.setBackup(socket.isBackup());
      }
      wakeMicros = Math.min(wakeMicros, socket.tend(allowed, nowMicros));
    }
    for (int i = all.size() - 1; i >= 0 && all.size() > 1; i--) {
      if (!all.get(i).isWanted()) {
        closeUnlessLast(all.get(i), space.paths(), nowMicros);
      }
    }
    return wakeMicros;
  }

  private long seekPath(ClientPath socket, PathTable table, long nowMicros)
      throws ProtocolViolation {
    if (nowMicros < socket.notBeforeMicros) {
      return socket.notBeforeMicros;
    }
    socket.path = table.tryOpen(socket.addresses(), socket.isBackup(), nowMicros);
    if (socket.path != null) {
      return Clock.NEVER;
    }
    ClientPath giver = null;
    long leastOverdueMicros = Clock.NEVER;
    for (ClientPath other : all) {
      if (other.path != null) {
        giver = other.isOpen() ? other : giver;
        long overdueMicros =
            other.isOpen() ? other.path.engine().overdueForMicros(nowMicros) : Clock.NEVER;
        leastOverdueMicros = Math.min(leastOverdueMicros, overdueMicros);
      }
    }
    if (giver == null) {
      return Clock.NEVER;
    }
    boolean handedOn =
        !giver.isWanted() && !table.isMultipath() && (!socket.isBackup() || !hasWaitingAvailable());
    boolean failed = giver.isBroken() && table.live().size() == 1;
    long patienceMicros =
        giver.usesTcp() && !socket.usesTcp() ? TAKEOVER_FROM_TCP_MICROS : TAKEOVER_MICROS;
    if (handedOn
        || failed
        || (leastOverdueMicros > patienceMicros && nowMicros >= nextTakeoverMicros)) {
      takeOver(socket, giver, nowMicros);
    }
    return leastOverdueMicros > 0 ? nowMicros + LOOK_AGAIN_MICROS : Clock.NEVER;
  }

  private boolean hasWaitingAvailable() {
    return all.stream().anyMatch(each -> each.path == null && each.isWanted() && !each.isBackup());
  }

  private void takeOver(ClientPath taker, ClientPath giver, long nowMicros) {
    QuicPath path = requireNonNull(giver.path);
    giver.path = null;
    taker.path = path;
    path.migrate(taker.addresses(), nowMicros);
    nextTakeoverMicros = nowMicros + RETRY_MICROS + 2 * path.engine().probeTimeoutMicros();
    // The giver comes last in the next round, so that a third socket gets its turn.
    giver.notBeforeMicros = nextTakeoverMicros + LOOK_AGAIN_MICROS * (all.size() - 2);
  }

  private void closeUnlessLast(ClientPath socket, PathTable table, long nowMicros)
      throws ProtocolViolation {
    QuicPath path = socket.path;
    if (path != null) {
      boolean replaced =
          all.stream()
              .anyMatch(
                  other ->
                      other != socket
                          && other.isOpen()
                          && (other.state() == NetworkPath.State.OPEN
                              || socket.state() != NetworkPath.State.OPEN));
      if (!replaced) {
        return;
      }
      table.abandon(path.slot, PathTable.APPLICATION_ABANDON_PATH, nowMicros);
    }
    all.remove(socket);
    socket.release();
  }

  void endIfAllHaveFailed(long nowMicros) throws ConnectionEnded {
    Ending ending = null;
    for (int i = all.size() - 1; i >= 0; i--) {
      ending = all.get(i).failure(nowMicros);
      if (ending == null) {
        return;
      }
    }
    throw new ConnectionEnded(requireNonNull(ending));
  }
}
