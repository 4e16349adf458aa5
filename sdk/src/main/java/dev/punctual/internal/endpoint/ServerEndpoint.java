package dev.punctual.internal.endpoint;

import dev.punctual.ConnectionListener;
import dev.punctual.ServerCounter;
import dev.punctual.internal.admission.Admission;
import dev.punctual.internal.admission.Limits;
import dev.punctual.internal.admission.TunnelPlaces;
import dev.punctual.internal.kwik.HandshakeSettings;
import dev.punctual.internal.kwik.ServerHandshakes;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.loop.LoadGauge;
import dev.punctual.internal.loop.RingFeed;
import dev.punctual.internal.runtime.MemoryBudget;
import dev.punctual.internal.runtime.ServerCounts;
import dev.punctual.internal.socket.Socket;
import dev.punctual.internal.socket.tcp.TunnelListener;
import dev.punctual.internal.tls.Credentials;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/** A server: its port, its loops, and what they share. Any thread may call it. */
public final class ServerEndpoint implements AutoCloseable {
  private static final Logger LOG = new LoggerImpl(ServerEndpoint.class.getName());

  /** The UDP port that the system picks may be taken for TCP. */
  private static final int TRIES_FOR_A_PORT = 8;

  /**
   * Where a server listens.
   *
   * @param tcp given the UDP address as it was bound; null for none
   */
  public record Ports(InetSocketAddress udp, @Nullable UnaryOperator<InetSocketAddress> tcp) {}

  final List<ServerLoop> loops = new ArrayList<>();
  final Routes routes = new Routes();
  final Admission admission;
  final Supplier<? extends ConnectionListener> newListener;

  /** Null unless it takes TCP. */
  final @Nullable TunnelListener tunnels;

  private final InetSocketAddress localAddress;
  private final ServerCounts counts = new ServerCounts();
  private final ServerHandshakes answers;
  private final String host = HostIdentity.read();
  private final AtomicBoolean failed = new AtomicBoolean();
  private volatile StatelessResets resets;

  private ServerEndpoint(
      Ports ports,
      Credentials credentials,
      EndpointSettings settings,
      Limits limits,
      int eventLoops,
      Supplier<? extends ConnectionListener> newListener)
      throws IOException {
    this.newListener = newListener;
    HandshakeSettings handshakes =
        new HandshakeSettings(settings.options(), settings.webTransport() != null);
    MemoryBudget memory = new MemoryBudget(limits.memoryBudgetBytes(), counts);
    try {
      while (loops.size() < eventLoops) {
        String name = "punctual-server" + (loops.isEmpty() ? "" : "-" + loops.size());
        Endpoint endpoint = new Endpoint(name, false, settings, handshakes, memory);
        loops.add(new ServerLoop(this, endpoint, loops.size()));
      }
      List<RingFeed> feeds = new ArrayList<>();
      loops.forEach(loop -> feeds.add(new RingFeed(loop.endpoint.loop, loop)));
      localAddress = bind(ports.udp(), feeds);
      resets = resetsFor(credentials);
      answers = new ServerHandshakes(handshakes, credentials, id -> resets.tokenOf(id));
      admission = new Admission(loops, routes::find, answers, limits, memory, counts);
      tunnels =
          ports.tcp() == null
              ? null
              : new TunnelListener(
                  ports.tcp().apply(localAddress),
                  credentials,
                  new Switchboard(feeds, feeds.get(0)),
                  new TunnelPlaces(limits),
                  settings.options().handshakeTimeout());
    } catch (IOException | RuntimeException e) {
      loops.forEach(loop -> loop.endpoint.loop.stop());
      loops.forEach(loop -> loop.endpoint.discard());
      throw e;
    }
  }

  /** Binds the address and starts the threads. */
  public static ServerEndpoint listen(
      Ports ports,
      Credentials credentials,
      EndpointSettings settings,
      Limits limits,
      int eventLoops,
      Supplier<? extends ConnectionListener> newListener)
      throws IOException {
    ServerEndpoint server = null;
    for (int tries = 1; server == null; tries++) {
      try {
        server = new ServerEndpoint(ports, credentials, settings, limits, eventLoops, newListener);
      } catch (BindException e) {
        if (ports.udp().getPort() != 0 || ports.tcp() == null || tries == TRIES_FOR_A_PORT) {
          throw e;
        }
      }
    }
    List<EventLoop> all = server.loops.stream().map(ServerLoop::loop).collect(Collectors.toList());
    all.forEach(loop -> loop.setSiblings(all));
    all.forEach(EventLoop::start);
    return server;
  }

  private InetSocketAddress bind(InetSocketAddress address, List<RingFeed> feeds)
      throws IOException {
    ServerLoop first = loops.get(0);
    Socket socket = first.endpoint.sockets.listen(address, new Switchboard(feeds, feeds.get(0)));
    first.sendThrough(socket);
    for (int i = 1; i < loops.size(); i++) {
      ServerLoop other = loops.get(i);
      other.sendThrough(socket.share(other.endpoint.sockets, new Switchboard(feeds, feeds.get(i))));
      first.endpoint.outlast(other.endpoint);
    }
    return socket.localAddress();
  }

  public void setBrowserCredentials(Credentials credentials) {
    answers.setBrowserCredentials(credentials);
  }

  public InetSocketAddress localAddress() {
    return localAddress;
  }

  public Optional<InetSocketAddress> tcpAddress() {
    return Optional.ofNullable(tunnels).map(TunnelListener::localAddress);
  }

  public long count(ServerCounter counter) {
    return switch (counter) {
      case EVENT_LOOPS -> loops.size();
      case LOOP_BUSY_PERCENT -> loads().mapToInt(LoadGauge::busyPercent).sum() / loops.size();
      case LOOP_LAG_MICROS -> loads().mapToLong(LoadGauge::lagMicros).max().orElse(0);
      default -> counts.get(counter);
    };
  }

  private Stream<LoadGauge> loads() {
    return loops.stream().map(loop -> loop.loop().load());
  }

  /** New reset tokens follow the new key too, since that is the one a restart would find. */
  public synchronized void setCredentials(Credentials credentials) {
    answers.setCredentials(credentials);
    resets = resetsFor(credentials);
    if (tunnels != null) {
      tunnels.setCredentials(credentials);
    }
  }

  /** Closes all connections and the socket, and ends the threads. */
  @Override
  public void close() {
    // The first loop outlasts the others, so by its end every close has been sent.
    loops.get(0).endpoint.startClosing(() -> {}, tunnels == null ? () -> {} : tunnels::close);
    loops.forEach(loop -> loop.endpoint.startClosing(() -> {}, () -> {}));
    if (!loops.get(0).loop().isCurrentThreadOrSibling()) {
      loops.forEach(loop -> loop.endpoint.loop.awaitStop());
      if (tunnels != null) {
        tunnels.awaitEnd();
      }
      long stoppedNanos = System.nanoTime();
      loops.forEach(loop -> loop.endpoint.awaitListenersAndLogs(stoppedNanos));
    }
  }

  /** A socket has broken. Part of the clients could never be heard again, so all are let go. */
  void fail(IOException error) {
    if (!failed.getAndSet(true)) {
      LOG.error("The socket on " + localAddress + " failed, so the server takes no more", error);
      loops.forEach(loop -> loop.endpoint.loop.execute(() -> loop.abandonAll(error)));
    }
  }

  boolean hasFailed() {
    return failed.get();
  }

  StatelessResets resets() {
    return resets;
  }

  private StatelessResets resetsFor(Credentials credentials) {
    return new StatelessResets(
        credentials.privateKey(), host, localAddress, loops.get(0)::randomBytes);
  }
}
