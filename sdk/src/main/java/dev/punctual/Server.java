package dev.punctual;

import static java.util.Objects.requireNonNull;

import dev.punctual.internal.admission.Limits;
import dev.punctual.internal.endpoint.EndpointSettings;
import dev.punctual.internal.endpoint.ServerEndpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Accepts connections on one UDP port, and over TCP if asked. Any thread may call it.
 *
 * <p>Its connections are spread over a few event loops, each with a small pool for listeners. It
 * keeps the JVM running until it is closed.
 *
 * <pre>{@code
 * Server server = Server.builder(identity).listen(new InetSocketAddress(4433), MyListener::new);
 * }</pre>
 */
public final class Server implements AutoCloseable {
  private final ServerEndpoint endpoint;

  private Server(ServerEndpoint endpoint) {
    this.endpoint = endpoint;
  }

  /** A builder for a server that presents this identity. */
  public static Builder builder(Identity identity) {
    return new Builder(requireNonNull(identity, "identity"));
  }

  /** The address that the server listens on, with the real port if port 0 was asked for. */
  public InetSocketAddress localAddress() {
    return endpoint.localAddress();
  }

  /** The address at which it takes {@linkplain Builder#tcp TCP}, if it does. */
  public Optional<InetSocketAddress> tcpAddress() {
    return endpoint.tcpAddress();
  }

  /**
   * Presents this identity, in place of the server's own, to every browser that connects from now
   * on. So browsers can have a {@linkplain Identity#selfSignedForBrowsers short-lived certificate}
   * while other clients keep their pin.
   */
  public void setBrowserIdentity(Identity identity) {
    endpoint.setBrowserCredentials(requireNonNull(identity, "identity").credentials());
  }

  /** The counter's value now. */
  public long count(ServerCounter counter) {
    return endpoint.count(requireNonNull(counter, "counter"));
  }

  /**
   * Presents this identity to every client that connects from now on, as after a certificate's
   * renewal. Open connections go on as they are.
   */
  public void setIdentity(Identity identity) {
    endpoint.setCredentials(requireNonNull(identity, "identity").credentials());
  }

  /**
   * Closes every connection without draining, and ends the server's threads and its socket. It
   * waits up to a second for the peers to answer. Unless a listener calls it, it then waits up to
   * five seconds for the listeners to hear of that, and then interrupts them. Closing twice does
   * nothing.
   */
  @Override
  public void close() {
    endpoint.close();
  }

  /** Builds a {@link Server}. A bad value throws {@link IllegalArgumentException}. */
  public static final class Builder {
    private final Identity identity;
    private ConnectionOptions options = ConnectionOptions.defaults();
    private @Nullable Executor listenerExecutor;
    private int maxConnections = Limits.defaultMaxConnections(Runtime.getRuntime().maxMemory());
    private @Nullable Integer maxConnectionsPerAddress;
    private @Nullable Long memoryBudgetBytes;
    private int maxHandshakes = 256;
    private int eventLoops =
        Limits.defaultEventLoops(
            Runtime.getRuntime().availableProcessors(), Runtime.getRuntime().maxMemory());
    private @Nullable Predicate<? super WebTransportRequest> webTransport;
    private @Nullable UnaryOperator<InetSocketAddress> tcp;

    private Builder(Identity identity) {
      this.identity = identity;
    }

    /** The settings of each connection. Default: {@link ConnectionOptions#defaults}. */
    public Builder options(ConnectionOptions options) {
      this.options = requireNonNull(options, "options");
      return this;
    }

    /**
     * The most connections. One counts from its first packet until its listener has returned from
     * {@code onClosed}. Further clients are refused. Default: 4,096, or one for each 64 KiB of a
     * heap under 256 MiB.
     */
    public Builder maxConnections(int connections) {
      maxConnections = checkPositive("maxConnections", connections);
      return this;
    }

    /**
     * The most connections from one IPv4 address or IPv6 /64. Further clients from it are refused.
     * Raise it for a load test, or behind a proxy. Default: half of {@link #maxConnections}, and at
     * least 16.
     */
    public Builder maxConnectionsPerAddress(int connections) {
      maxConnectionsPerAddress = checkPositive("maxConnectionsPerAddress", connections);
      return this;
    }

    /**
     * The memory for the blocks of all connections together, incoming and outgoing. From half of
     * it, peers get less credit and {@code send} may answer {@code BUSY}; past it, the connections
     * that hold the most are closed. It must hold two of the largest blocks. Default: a quarter of
     * the heap, or up to half if that is less than twice a connection's buffers.
     */
    public Builder memoryBudgetBytes(long bytes) {
      if (bytes < 1) {
        throw new IllegalArgumentException("memoryBudgetBytes must be at least 1, but is " + bytes);
      }
      memoryBudgetBytes = bytes;
      return this;
    }

    /**
     * The most handshakes under way, of which one address may have half. From half as many, a
     * client must first prove its address, which costs it a round trip. At the limit it takes the
     * place of a handshake that makes no progress, or waits for one to end. Default: 256.
     */
    public Builder maxHandshakes(int handshakes) {
      maxHandshakes = checkPositive("maxHandshakes", handshakes);
      return this;
    }

    /**
     * How many threads carry the connections, up to 64. A new connection goes to the one with the
     * fewest, and stays there. The other limits hold for all of them together. Default: one for
     * each processor, but no more than one for each 96 MiB of heap.
     */
    public Builder eventLoops(int loops) {
      if (loops < 1 || loops > Limits.MAX_EVENT_LOOPS) {
        throw new IllegalArgumentException(
            "eventLoops must be from 1 to " + Limits.MAX_EVENT_LOOPS + ", but is " + loops);
      }
      eventLoops = loops;
      return this;
    }

    /**
     * Where listeners run. Each connection's calls still come one at a time and in order. The
     * server never shuts it down. Default: eight threads for each event loop, and more in place of
     * any that are blocked.
     */
    public Builder listenerExecutor(Executor executor) {
      listenerExecutor = requireNonNull(executor, "executor");
      return this;
    }

    /**
     * Also takes browsers on this port, by WebTransport. Each gets a listener and a {@link
     * Connection} like any other client. Default: browsers fail the handshake.
     *
     * @param accepts called for each request, where listeners run. False, or an exception, refuses
     *     it with status 403, and no listener is made. Any web page can try to connect, so check
     *     the origin.
     */
    public Builder webTransport(Predicate<? super WebTransportRequest> accepts) {
      webTransport = requireNonNull(accepts, "accepts");
      return this;
    }

    /**
     * Also takes clients whose UDP is blocked, over TCP on the same address and port number. They
     * fall back by themselves, and count towards the same limits. Default: UDP only.
     */
    public Builder tcp() {
      tcp = udp -> udp;
      return this;
    }

    /** Like {@link #tcp()}, on another address, such as one that a reverse proxy forwards to. */
    public Builder tcp(InetSocketAddress address) {
      requireNonNull(address, "address");
      tcp = udp -> address;
      return this;
    }

    /**
     * Binds the address and starts to accept.
     *
     * @param newListener called once for each connection, where its listener will run; if it throws
     *     or gives null, that connection is closed
     * @throws java.net.BindException if the port is in use or the address is not this host's
     * @throws IOException if the key log cannot be written, or the socket cannot be opened
     */
    public Server listen(
        InetSocketAddress address, Supplier<? extends ConnectionListener> newListener)
        throws IOException {
      return new Server(
          ServerEndpoint.listen(
              new ServerEndpoint.Ports(requireNonNull(address, "address"), tcp),
              identity.credentials(),
              new EndpointSettings(options, listenerExecutor).withWebTransport(webTransport),
              limits(),
              eventLoops,
              requireNonNull(newListener, "newListener")));
    }

    private Limits limits() {
      if (memoryBudgetBytes != null && memoryBudgetBytes < Limits.leastMemoryBytes(options)) {
        throw new IllegalArgumentException(
            "memoryBudgetBytes ("
                + memoryBudgetBytes
                + ") must be at least twice maxBlockBytes ("
                + options.maxBlockBytes()
                + ")");
      }
      return new Limits(
          maxConnections,
          maxConnectionsPerAddress != null
              ? maxConnectionsPerAddress
              : Limits.defaultPerAddress(maxConnections),
          maxHandshakes,
          memoryBudgetBytes != null
              ? memoryBudgetBytes
              : Limits.defaultMemoryBytes(Runtime.getRuntime().maxMemory(), options));
    }

    private static int checkPositive(String name, int value) {
      if (value < 1) {
        throw new IllegalArgumentException(name + " must be at least 1, but is " + value);
      }
      return value;
    }
  }
}
