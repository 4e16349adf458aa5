package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason.Kind;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.NetworkPath;
import dev.punctual.PathSpec;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.kwik.Handshake;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.runtime.PathOwner;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.JdkSockets;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A client's share of one connection: its sockets, and whoever waits for the handshake. */
final class ClientSide implements ConnectionSide, PathOwner {
  /** Hears how the handshake ends, on the loop. */
  interface Outcome {
    void onOpen(ClientSide side, Connection connection, EngineDriver driver);

    void onFailed(ClientSide side, Ending ending);
  }

  final Endpoint endpoint;
  final QuicConnection connection;

  private final ClientPaths paths;
  private final Timer watch;
  private final AtomicBoolean woken = new AtomicBoolean();
  private @Nullable Outcome outcome;
  private @Nullable Fallback fallback;
  private volatile boolean ended;

  /** Opens the first socket. Only the loop calls this. */
  ClientSide(
      Endpoint endpoint,
      ClientPath.Plan plan,
      Handshake handshake,
      ConnectionListener listener,
      Outcome outcome)
      throws IOException {
    this.endpoint = endpoint;
    this.outcome = outcome;
    ClientPath first = new ClientPath(this, plan, false);
    paths = new ClientPaths(first);
    watch = endpoint.loop.newTimer(this::checkHealth);
    connection = new QuicConnection(endpoint, this, handshake, first.addresses(), () -> listener);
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

  /** Opens a further socket, which gets a path as soon as it can. Only the loop calls this. */
  ClientPath add(ClientPath.Plan plan, boolean backup) throws IOException {
    if (ended) {
      throw new IOException("the connection has ended");
    }
    if (paths.isFull()) {
      throw new IllegalStateException("the connection has as many paths as it may");
    }
    ClientPath path = new ClientPath(this, plan, backup);
    paths.add(path);
    connection.wake();
    return path;
  }

  /** Has the open connection use TCP whenever UDP does not work. */
  Fallback fallBackWith(
      Tunnels tunnels, InetSocketAddress server, List<InetSocketAddress> addresses) {
    fallback = new Fallback(this, paths, tunnels, server, addresses);
    return fallback;
  }

  /** A socket has failed or been refused. */
  void onTrouble() {
    watch.runSoon();
  }

  void wakeFromAnyThread() {
    if (!ended && !woken.getAndSet(true)) {
      endpoint.executeIfOpen(
          () -> {
            woken.set(false);
            connection.wake();
          });
    }
  }

  @Override
  public NetworkPath addPath(PathSpec spec) throws IOException {
    FutureTask<ClientPath> task = new FutureTask<>(() -> add(planFor(spec), spec.isBackup()));
    try {
      if (endpoint.loop.isCurrentThread()) {
        task.run();
      } else if (!endpoint.executeIfOpen(task)) {
        throw new IOException("the client is closed");
      }
      return await(task);
    } catch (IOException | RuntimeException e) {
      JdkSockets.discard(spec);
      throw e;
    }
  }

  @Override
  public List<NetworkPath> paths() {
    return ended ? List.of() : List.copyOf(paths.all());
  }

  @Override
  public void send(ByteBuffer datagram, FourTuple to, Ecn ecn) {
    ClientPath path = paths.find(to);
    if (path != null) {
      path.send(datagram, ecn);
    }
  }

  @Override
  public byte[] addRoute(byte[] localId) {
    return endpoint.randomBytes(ConnectionIds.RESET_TOKEN_BYTES);
  }

  @Override
  public void removeRoute(byte[] localId) {}

  @Override
  public void onHeard(FourTuple from) {
    ClientPath path = paths.find(from);
    if (path != null) {
      path.onHeard();
    }
  }

  @Override
  public void onUnreadable(FourTuple from) {
    ClientPath path = paths.find(from);
    if (path != null) {
      path.onUnreadable();
    }
  }

  @Override
  public long onTurn(OneRttSpace space, long nowMicros) throws ProtocolViolation, ConnectionEnded {
    long wakeMicros = paths.tend(space, nowMicros);
    if (fallback != null) {
      wakeMicros = Math.min(wakeMicros, fallback.tend(space, nowMicros));
    }
    if (fallback == null || !fallback.hasHope(nowMicros)) {
      paths.endIfAllHaveFailed(nowMicros);
    }
    return wakeMicros;
  }

  @Override
  public void onOpen(Connection handle, EngineDriver driver) {
    ClientPath first = paths.all().get(0);
    first.onHeard();
    first.path = requireNonNull(connection.open()).paths().oldest();
    first.tend(false, Clock.nowMicros());
    driver.setPathOwner(this);
    Outcome waiting = requireNonNull(outcome);
    outcome = null;
    waiting.onOpen(this, handle, driver);
  }

  @Override
  public Ending explainSilence(Ending timeout) {
    Ending trouble = paths.all().get(0).trouble();
    return trouble == null ? timeout : trouble;
  }

  @Override
  public void onEnded(Ending ending) {
    ended = true;
    if (fallback != null) {
      fallback.close();
    }
    paths.all().forEach(ClientPath::onEnded);
    if (outcome != null) {
      outcome.onFailed(this, ending);
      outcome = null;
    }
  }

  @Override
  public void release() {
    watch.cancel();
    paths.all().forEach(ClientPath::release);
  }

  private ClientPath.Plan planFor(PathSpec spec) {
    InetSocketAddress server = spec.serverAddress().orElse(paths.handshakeAddress());
    return spec.channel().isEmpty()
        ? ClientPath.Plan.udp(endpoint.sockets, spec.localAddress().orElse(null), server)
        : new ClientPath.Plan(
            server, false, receiver -> endpoint.jdkSockets().adopt(spec, server, receiver), false);
  }

  /** The wait is short and the socket must not be orphaned, so an interrupt is only kept. */
  private static ClientPath await(Future<ClientPath> task) throws IOException {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return task.get();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IllegalStateException misuse) {
        throw misuse;
      }
      throw new IOException("cannot add the path: " + e.getCause(), e.getCause());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** During the handshake, any trouble is believed at once. */
  private void checkHealth() {
    Ending trouble = paths.all().get(0).trouble();
    if (connection.open() != null) {
      connection.wake();
    } else if (trouble != null) {
      connection.abandon(trouble);
    }
  }
}
