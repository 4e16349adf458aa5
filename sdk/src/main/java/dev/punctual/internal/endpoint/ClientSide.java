package dev.punctual.internal.endpoint;

import dev.punctual.CloseReason.Kind;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.internal.kwik.Handshake;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.DatagramHandler;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.loop.UdpSockets;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.PortUnreachableException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * One client connection's socket. When sending fails or the server falls silent, it asks the system
 * for the route again, and moves to a new socket if that now starts from another address.
 */
final class ClientSide implements ConnectionSide, DatagramHandler {
  private static final long SILENCE_MICROS = 1_000_000;
  private static final long ROUTE_CHECK_GAP_MICROS = 250_000;
  // Anyone can forge "port unreachable", so an open connection believes only a run of them.
  private static final int REFUSALS_BELIEVED = 3;
  private static final long REFUSAL_PATIENCE_MICROS = 2_000_000;

  /** The connection, or a {@link ConnectionEnded}. */
  final CompletableFuture<Connection> outcome = new CompletableFuture<>();

  private final Endpoint endpoint;
  private final ClientEndpoint.Sockets sockets;
  private final InetSocketAddress server;
  private DatagramChannel socket;
  private @Nullable QuicConnection connection;
  private @Nullable Timer watch;
  private boolean aborted;

  // All since the last packet from the server.
  private int unansweredDatagrams;
  private int refusals;
  private long firstRefusalMicros;
  private @Nullable IOException error;
  private long routeCheckMicros = Clock.NEVER;
  private long earliestRouteCheckMicros;

  ClientSide(
      Endpoint endpoint,
      ClientEndpoint.Sockets sockets,
      DatagramChannel socket,
      InetSocketAddress server) {
    this.endpoint = endpoint;
    this.sockets = sockets;
    this.socket = socket;
    this.server = server;
  }

  static Ending socketError(IOException error) {
    return new Ending(Kind.SOCKET_ERROR, "the socket failed: " + error);
  }

  void start(Handshake handshake, ConnectionListener listener) {
    if (aborted || endpoint.isStopped()) {
      release();
      onEnded(new Ending(Kind.CLOSED_HERE, "the client was closed"));
      return;
    }
    watch = endpoint.loop.newTimer(this::checkHealth);
    connection = new QuicConnection(endpoint, this, handshake, server, () -> listener);
    try {
      endpoint.reader.add(socket, this);
    } catch (IOException e) {
      onError(e);
    }
    connection.start();
  }

  /** Nobody waits for the connection any more. */
  void abort() {
    aborted = true;
    if (connection != null) {
      connection.close();
    }
  }

  @Override
  public void onDatagram(
      byte[] datagram, int sizeBytes, InetSocketAddress from, long arrivalMicros) {
    if (connection != null) {
      connection.onDatagram(datagram, sizeBytes, server, arrivalMicros);
    }
  }

  @Override
  public void onReceiveError(IOException e) {
    onError(e);
  }

  @Override
  public void send(ByteBuffer datagram, InetSocketAddress to) {
    // The first may be an ACK, which gets no answer.
    if (++unansweredDatagrams == 2) {
      checkRouteBy(Clock.nowMicros() + SILENCE_MICROS);
    }
    try {
      socket.write(datagram);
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

  @Override
  public void onOpen(Connection handle) {
    onHeard();
    outcome.complete(handle);
  }

  @Override
  public Ending explainSilence(Ending timeout) {
    return error != null ? socketError(error) : refusals > 0 ? nobodyListens() : timeout;
  }

  @Override
  public void onEnded(Ending ending) {
    outcome.completeExceptionally(new ConnectionEnded(ending));
  }

  @Override
  public void release() {
    if (watch != null) {
      watch.cancel();
    }
    endpoint.reader.remove(socket);
  }

  private void onError(IOException e) {
    if (!(e instanceof PortUnreachableException)) {
      error = e;
      checkRouteBy(earliestRouteCheckMicros);
    } else if (refusals++ == 0) {
      firstRefusalMicros = Clock.nowMicros();
    }
    if (watch != null) {
      watch.runSoon();
    }
  }

  private void checkRouteBy(long timeMicros) {
    routeCheckMicros = Math.min(routeCheckMicros, timeMicros);
    if (watch != null) {
      watch.runBy(routeCheckMicros);
    }
  }

  private void checkHealth() {
    if (connection == null || watch == null) {
      return;
    }
    OneRttSpace open = connection.open();
    if (open == null) {
      if (error != null || refusals > 0) {
        connection.abandon(explainSilence(nobodyListens()));
      }
      return;
    }
    long nowMicros = Clock.nowMicros();
    long refusedMicros =
        refusals < REFUSALS_BELIEVED ? Clock.NEVER : firstRefusalMicros + REFUSAL_PATIENCE_MICROS;
    if (nowMicros >= refusedMicros) {
      connection.abandon(nobodyListens());
      return;
    }
    if (nowMicros >= routeCheckMicros || !socket.isOpen()) {
      earliestRouteCheckMicros = nowMicros + ROUTE_CHECK_GAP_MICROS;
      routeCheckMicros = nowMicros + SILENCE_MICROS;
      if (open.canMigrate() && moveIfRouteChanged()) {
        connection.onMigrated();
      } else if (!socket.isOpen() && error != null) {
        connection.abandon(socketError(error));
      }
    }
    watch.runBy(Math.min(refusedMicros, routeCheckMicros));
  }

  private boolean moveIfRouteChanged() {
    DatagramChannel fresh = null;
    try {
      fresh = sockets.connect(server);
      if (socket.isOpen() && localAddressOf(fresh).equals(localAddressOf(socket))) {
        UdpSockets.close(fresh);
        return false;
      }
      endpoint.reader.add(fresh, this);
    } catch (IOException e) {
      error = e;
      if (fresh != null) {
        UdpSockets.close(fresh);
      }
      return false;
    }
    endpoint.reader.remove(socket);
    socket = fresh;
    error = null;
    return true;
  }

  private static InetAddress localAddressOf(DatagramChannel socket) throws IOException {
    return ((InetSocketAddress) socket.getLocalAddress()).getAddress();
  }

  private static Ending nobodyListens() {
    return new Ending(Kind.REFUSED, "nothing listens at the server's address (port unreachable)");
  }
}
