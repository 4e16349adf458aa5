package dev.punctual.internal.endpoint;

import dev.punctual.CloseReason.Refusal;
import dev.punctual.NetworkPath;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.DatagramHandler;
import dev.punctual.internal.loop.RingFeed;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.internal.socket.tcp.Tunnel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One of a client connection's sockets, and the path that it carries, if it has one yet. When
 * sending fails or the server falls silent, it asks the system for the route again, and moves to a
 * new socket if that now starts from another address.
 *
 * <p>Any thread calls {@link NetworkPath}'s methods, and only the loop the rest.
 */
final class ClientPath implements NetworkPath, DatagramHandler {
  private static final long SILENCE_MICROS = 1_000_000;
  private static final long ROUTE_CHECK_GAP_MICROS = 250_000;
  // Anyone can forge "port unreachable", or a reset without its token. So an open connection
  // believes only a run of them, from a server that says nothing else.
  private static final int REFUSALS_BELIEVED = 3;
  private static final long REFUSAL_PATIENCE_MICROS = 2_000_000;

  private static final Ending NOBODY_LISTENS =
      Ending.refused(
          Refusal.NOTHING_LISTENS, "nothing listens at the server's address (port unreachable)");
  private static final Ending ANOTHER_SERVER =
      Ending.refused(
          Refusal.CONNECTION_FORGOTTEN,
          "another server, which does not know the connection, now answers at that address");

  /** Makes a path's socket. */
  interface Opener {
    Socket open(Receiver receiver) throws IOException;
  }

  /**
   * Where a path leads, and how it gets its socket.
   *
   * @param reopens whether {@code opener} may be asked for another
   */
  record Plan(InetSocketAddress server, boolean tcp, Opener opener, boolean reopens) {
    /** UDP from an address of this host; or, with null, by the system's route. */
    static Plan udp(Sockets sockets, @Nullable InetAddress local, InetSocketAddress server) {
      return new Plan(server, false, receiver -> sockets.connect(local, server, receiver), true);
    }

    /** A tunnel, whose far end may be a proxy, to the first of these addresses if there is any. */
    static Plan tunnel(Tunnel tunnel, List<InetSocketAddress> server) {
      InetSocketAddress shown = server.isEmpty() ? tunnel.path().remote() : server.get(0);
      return new Plan(shown, true, tunnel::deliveringTo, false);
    }
  }

  /** Null while it waits for one. */
  @Nullable QuicPath path;

  /** It tries for a path no sooner than this. */
  long notBeforeMicros;

  private final ClientSide side;
  private final Plan plan;
  private final Receiver receiver;
  private final AtomicLong sentBytes = new AtomicLong();
  private final AtomicLong receivedBytes = new AtomicLong();
  private Socket socket;
  private volatile FourTuple addresses;
  private volatile State state = State.OPENING;
  private volatile boolean backup;
  private volatile boolean unwanted;

  // All since the last packet from the server.
  private int unansweredDatagrams;
  private int refusals;
  private long firstRefusalMicros;
  private Ending refusal = NOBODY_LISTENS;
  private @Nullable IOException error;

  private long routeCheckMicros = Clock.NEVER;
  private long earliestRouteCheckMicros;
  private boolean staysBroken;

  ClientPath(ClientSide side, Plan plan, boolean backup) throws IOException {
    this.side = side;
    this.plan = plan;
    this.backup = backup;
    receiver = new RingFeed(side.endpoint.loop, this);
    socket = plan.opener().open(receiver);
    addresses = new FourTuple(socket.localAddress(), plan.server(), plan.tcp());
  }

  FourTuple addresses() {
    return addresses;
  }

  /** Whether it has a path that is validated. */
  boolean isOpen() {
    return path != null && path.isOpen();
  }

  /** False once the application has closed it, or its socket has broken for good. */
  boolean isWanted() {
    return !unwanted && !isBroken();
  }

  boolean isBroken() {
    return !plan.reopens() && !socket.isOpen();
  }

  void send(ByteBuffer datagram, Ecn ecn) {
    // The first may be an ACK, which gets no answer.
    if (++unansweredDatagrams == 2) {
      routeCheckMicros = Math.min(routeCheckMicros, Clock.nowMicros() + SILENCE_MICROS);
    }
    sentBytes.lazySet(sentBytes.get() + datagram.remaining());
    try {
      socket.send(datagram, addresses, ecn);
    } catch (IOException e) {
      onReceiveError(e);
    }
  }

  void onHeard() {
    unansweredDatagrams = 0;
    refusals = 0;
    error = null;
    routeCheckMicros = Clock.NEVER;
  }

  /** This is how another server's resets look, as when a load balancer has changed the route. */
  void onUnreadable() {
    onRefusal(ANOTHER_SERVER);
  }

  /** What has gone wrong since the server was last heard, if anything has. */
  @Nullable Ending trouble() {
    return error != null ? ClientSide.socketError(error) : refusals > 0 ? refusal : null;
  }

  /** Why it is of no more use, if that is so. */
  @Nullable Ending failure(long nowMicros) {
    if (nowMicros >= refusedMicros()) {
      return refusal;
    }
    return !staysBroken
        ? null
        : ClientSide.socketError(error != null ? error : new ClosedChannelException());
  }

  /** Follows the route if it is time to, and notes the state. Returns when to be called again. */
  long tend(boolean mayMove, long nowMicros) {
    if (nowMicros >= routeCheckMicros || (!socket.isOpen() && !staysBroken)) {
      earliestRouteCheckMicros = nowMicros + ROUTE_CHECK_GAP_MICROS;
      routeCheckMicros = nowMicros + SILENCE_MICROS;
      if (mayMove && plan.reopens() && moveIfRouteChanged() && path != null) {
        path.migrate(addresses, nowMicros);
      }
      staysBroken = !socket.isOpen();
    }
    State now =
        path == null || !path.isOpen()
            ? State.OPENING
            : path.engine().overdueForMicros(nowMicros) > 0 ? State.SILENT : State.OPEN;
    if (now != state) {
      state = now;
    }
    return refusedMicros() > nowMicros
        ? Math.min(refusedMicros(), routeCheckMicros)
        : routeCheckMicros;
  }

  void onEnded() {
    state = State.CLOSED;
  }

  void release() {
    onEnded();
    socket.close();
  }

  @Override
  public void onDatagram(
      byte[] datagram, int sizeBytes, FourTuple from, long arrivalMicros, Ecn ecn) {
    receivedBytes.lazySet(receivedBytes.get() + sizeBytes);
    side.connection.onDatagram(datagram, sizeBytes, addresses, arrivalMicros, ecn);
  }

  @Override
  public void onReceiveError(IOException e) {
    if (e instanceof PortUnreachableException) {
      onRefusal(NOBODY_LISTENS);
    } else {
      error = e;
      routeCheckMicros = Math.min(routeCheckMicros, earliestRouteCheckMicros);
      side.onTrouble();
    }
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public InetSocketAddress localAddress() {
    return addresses.local();
  }

  @Override
  public InetSocketAddress remoteAddress() {
    return plan.server();
  }

  @Override
  public boolean usesTcp() {
    return plan.tcp();
  }

  @Override
  public boolean isBackup() {
    return backup;
  }

  @Override
  public void setBackup(boolean backup) {
    this.backup = backup;
    side.wakeFromAnyThread();
  }

  @Override
  public long sentBytes() {
    return sentBytes.get();
  }

  @Override
  public long receivedBytes() {
    return receivedBytes.get();
  }

  @Override
  public void close() {
    unwanted = true;
    side.wakeFromAnyThread();
  }

  @Override
  public String toString() {
    return "NetworkPath["
        + localAddress()
        + " to "
        + remoteAddress()
        + ", "
        + (usesTcp() ? "TCP, " : "")
        + state
        + (backup ? ", backup]" : "]");
  }

  private void onRefusal(Ending meaning) {
    refusal = meaning;
    if (refusals++ == 0) {
      firstRefusalMicros = Clock.nowMicros();
    }
    side.onTrouble();
  }

  private long refusedMicros() {
    return refusals < REFUSALS_BELIEVED
        ? Clock.NEVER
        : firstRefusalMicros + REFUSAL_PATIENCE_MICROS;
  }

  private boolean moveIfRouteChanged() {
    Socket fresh;
    try {
      fresh = plan.opener().open(receiver);
    } catch (IOException e) {
      error = e;
      return false;
    }
    if (socket.isOpen() && fresh.localAddress().getAddress().equals(localAddress().getAddress())) {
      fresh.close();
      return false;
    }
    socket.close();
    socket = fresh;
    addresses = new FourTuple(fresh.localAddress(), plan.server(), plan.tcp());
    error = null;
    return true;
  }
}
