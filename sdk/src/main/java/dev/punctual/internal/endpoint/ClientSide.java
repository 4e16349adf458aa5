package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason.Kind;
import dev.punctual.CloseReason.Refusal;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.internal.kwik.Handshake;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.DatagramHandler;
import dev.punctual.internal.loop.RingFeed;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.socket.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One client connection's socket. When sending fails or the server falls silent, it asks the system
 * for the route again, and moves to a new socket if that now starts from another address.
 */
final class ClientSide implements ConnectionSide, DatagramHandler {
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

  /** Hears how the handshake ends, on the loop. */
  interface Outcome {
    void onOpen(ClientSide side, Connection connection, EngineDriver driver);

    void onFailed(ClientSide side, Ending ending);
  }

  private final Endpoint endpoint;
  private final Receiver receiver;
  private final Timer watch;
  private final QuicConnection connection;
  private @Nullable Outcome outcome;
  private Socket socket;
  private FourTuple path;

  // All since the last packet from the server.
  private int unansweredDatagrams;
  private int refusals;
  private long firstRefusalMicros;
  private Ending refusal = NOBODY_LISTENS;
  private @Nullable IOException error;
  private long routeCheckMicros = Clock.NEVER;
  private long earliestRouteCheckMicros;

  /** Opens the socket. Only the loop calls this. */
  ClientSide(
      Endpoint endpoint,
      InetSocketAddress server,
      Handshake handshake,
      ConnectionListener listener,
      Outcome outcome)
      throws IOException {
    this.endpoint = endpoint;
    this.outcome = outcome;
    receiver = new RingFeed(endpoint.loop, this);
    socket = endpoint.sockets.connect(null, server, receiver);
    path = new FourTuple(socket.localAddress(), server);
    watch = endpoint.loop.newTimer(this::checkHealth);
    connection = new QuicConnection(endpoint, this, handshake, path, () -> listener);
  }

  static Ending socketError(IOException error) {
    return new Ending(Kind.SOCKET_ERROR, "the socket failed: " + error);
  }

  void start() {
    connection.start();
  }

  /** Nobody waits for the connection any more. */
  void abort() {
    outcome = null;
    connection.close();
  }

  @Override
  public void onDatagram(
      byte[] datagram, int sizeBytes, FourTuple from, long arrivalMicros, Ecn ecn) {
    connection.onDatagram(datagram, sizeBytes, path, arrivalMicros);
  }

  @Override
  public void onReceiveError(IOException e) {
    onError(e);
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple to) {
    // The first may be an ACK, which gets no answer.
    if (++unansweredDatagrams == 2) {
      checkRouteBy(Clock.nowMicros() + SILENCE_MICROS);
    }
    try {
      socket.send(datagram, path, Ecn.NOT_ECT);
    } catch (IOException e) {
      onError(e);
    }
  }

  @Override
  public byte[] addRoute(byte[] localId) {
    return endpoint.randomBytes(ConnectionIds.RESET_TOKEN_BYTES);
  }

  @Override
  public void removeRoute(byte[] localId) {}

  @Override
  public void onHeard() {
    unansweredDatagrams = 0;
    refusals = 0;
    error = null;
    routeCheckMicros = Clock.NEVER;
  }

  /** This is how another server's resets look, as when a load balancer has changed the route. */
  @Override
  public void onUnreadable() {
    onRefusal(ANOTHER_SERVER);
  }

  @Override
  public void onOpen(Connection handle, EngineDriver driver) {
    onHeard();
    Outcome waiting = requireNonNull(outcome);
    outcome = null;
    waiting.onOpen(this, handle, driver);
  }

  @Override
  public Ending explainSilence(Ending timeout) {
    return error != null ? socketError(error) : refusals > 0 ? refusal : timeout;
  }

  @Override
  public void onEnded(Ending ending) {
    if (outcome != null) {
      outcome.onFailed(this, ending);
      outcome = null;
    }
  }

  @Override
  public void release() {
    watch.cancel();
    socket.close();
  }

  private void onError(IOException e) {
    if (e instanceof PortUnreachableException) {
      onRefusal(NOBODY_LISTENS);
    } else {
      error = e;
      checkRouteBy(earliestRouteCheckMicros);
      watch.runSoon();
    }
  }

  private void onRefusal(Ending meaning) {
    refusal = meaning;
    if (refusals++ == 0) {
      firstRefusalMicros = Clock.nowMicros();
    }
    watch.runSoon();
  }

  private void checkRouteBy(long timeMicros) {
    routeCheckMicros = Math.min(routeCheckMicros, timeMicros);
    watch.runBy(routeCheckMicros);
  }

  private void checkHealth() {
    OneRttSpace open = connection.open();
    if (open == null) {
      if (error != null || refusals > 0) {
        connection.abandon(explainSilence(refusal));
      }
      return;
    }
    long nowMicros = Clock.nowMicros();
    long refusedMicros =
        refusals < REFUSALS_BELIEVED ? Clock.NEVER : firstRefusalMicros + REFUSAL_PATIENCE_MICROS;
    if (nowMicros >= refusedMicros) {
      connection.abandon(refusal);
      return;
    }
    if (nowMicros >= routeCheckMicros || !socket.isOpen()) {
      earliestRouteCheckMicros = nowMicros + ROUTE_CHECK_GAP_MICROS;
      routeCheckMicros = nowMicros + SILENCE_MICROS;
      if (open.canMigrate() && moveIfRouteChanged()) {
        connection.onMigrated(path);
      } else if (!socket.isOpen() && error != null) {
        connection.abandon(socketError(error));
      }
    }
    watch.runBy(Math.min(refusedMicros, routeCheckMicros));
  }

  private boolean moveIfRouteChanged() {
    Socket fresh;
    try {
      fresh = endpoint.sockets.connect(null, path.remote(), receiver);
    } catch (IOException e) {
      error = e;
      return false;
    }
    if (socket.isOpen() && fresh.localAddress().getAddress().equals(path.local().getAddress())) {
      fresh.close();
      return false;
    }
    socket.close();
    socket = fresh;
    path = new FourTuple(fresh.localAddress(), path.remote());
    error = null;
    return true;
  }
}
