package dev.punctual;

import static java.util.Objects.requireNonNull;

import dev.punctual.internal.endpoint.ClientEndpoint;
import dev.punctual.internal.endpoint.EndpointSettings;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.socket.tcp.TunnelSettings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * Connects to servers. Any thread may call it.
 *
 * <p>All its connections share one event loop, one socket reader and a small pool for listeners, so
 * an application needs only one. A connection follows the device to a new network by itself.
 *
 * <pre>{@code
 * try (Client client = Client.builder().build()) {
 *   Connection connection = client.connect("media.example.com", 4433, listener);
 *   connection.send(frame, Delivery.within(Duration.ofMillis(200)));
 *   connection.close(Duration.ofSeconds(1));
 * }
 * }</pre>
 */
public final class Client implements AutoCloseable {
  private static final Logger LOG = new LoggerImpl(Client.class.getName());

  private final ClientEndpoint endpoint;
  private final Trust trust;
  private final Consumer<? super Connection> onConnected;

  private Client(ClientEndpoint endpoint, Trust trust, Consumer<? super Connection> onConnected) {
    this.endpoint = endpoint;
    this.onConnected = onConnected;
    this.trust = trust;
  }

  /** A builder that starts from the defaults. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Looks the host up, and waits for the handshake. Its addresses are raced, 250 ms apart, so one
   * that is dead costs little.
   *
   * <p>It returns once the listener has returned from {@code onOpen} or {@code onConnectFailed}, or
   * has taken a second over it.
   *
   * @throws ConnectFailedException with the cause; an interrupt gives one too, and stays set
   * @throws IllegalArgumentException if the host is blank or the port is not from 1 to 65535
   * @throws IllegalStateException if the client is closed
   */
  public Connection connect(String host, int port, ConnectionListener listener)
      throws ConnectFailedException {
    return connect(InetSocketAddress.createUnresolved(host, port), listener);
  }

  /**
   * Like {@link #connect(String, int, ConnectionListener)}. The certificate must be for the name
   * that the address was made with, or for the IP address if it has none.
   */
  public Connection connect(InetSocketAddress server, ConnectionListener listener)
      throws ConnectFailedException {
    try {
      return announce(
          endpoint.connect(
              checked(server), trust.verifier(), requireNonNull(listener, "listener")));
    } catch (ConnectionEnded e) {
      throw failure(server, e.ending());
    }
  }

  /**
   * Like {@link #connect(String, int, ConnectionListener)}, but returns at once, so any thread or
   * listener may call it.
   *
   * <p>The future completes where listeners run, with the connection or a {@link
   * ConnectFailedException}. Cancelling it, or completing it with another exception such as a
   * timeout, gives the attempt up.
   */
  public CompletableFuture<Connection> connectAsync(
      String host, int port, ConnectionListener listener) {
    return connectAsync(InetSocketAddress.createUnresolved(host, port), listener);
  }

  /** Like {@link #connectAsync(String, int, ConnectionListener)}, for an address. */
  public CompletableFuture<Connection> connectAsync(
      InetSocketAddress server, ConnectionListener listener) {
    return endpoint.connectAsync(
        checked(server),
        trust.verifier(),
        requireNonNull(listener, "listener"),
        this::announce,
        reason -> failure(server, reason));
  }

  private Connection announce(Connection connection) {
    try {
      onConnected.accept(connection);
    } catch (RuntimeException e) {
      LOG.error("onConnected threw", e);
    }
    return connection;
  }

  private static InetSocketAddress checked(InetSocketAddress server) {
    String host = server.getHostString();
    int port = server.getPort();
    if (host.isBlank() || port == 0) {
      throw new IllegalArgumentException(
          "a server needs a host and a port from 1 to 65535, but got \"" + host + "\" and " + port);
    }
    return server;
  }

  private static ConnectFailedException failure(InetSocketAddress server, CloseReason reason) {
    return new ConnectFailedException(server.getHostString() + " port " + server.getPort(), reason);
  }

  /**
   * Closes every connection without draining, and ends the client's threads and sockets. It waits
   * up to a second for the peers to answer. Unless a listener calls it, it then waits up to five
   * seconds for the listeners to hear of that, and then interrupts them. Closing twice does
   * nothing.
   */
  @Override
  public void close() {
    endpoint.close();
  }

  /** Builds a {@link Client}. */
  public static final class Builder {
    private @Nullable Trust trust;
    private ConnectionOptions options = ConnectionOptions.defaults();
    private @Nullable Executor listenerExecutor;
    private Consumer<? super Connection> onConnected = connection -> {};

    private boolean tcpFallback = true;
    private TunnelSettings tunnels = TunnelSettings.DEFAULTS;

    private Builder() {}

    /** Which servers to believe. Default: {@link Trust#system}. */
    public Builder trust(Trust trust) {
      this.trust = requireNonNull(trust, "trust");
      return this;
    }

    /** The settings of each connection. Default: {@link ConnectionOptions#defaults}. */
    public Builder options(ConnectionOptions options) {
      this.options = requireNonNull(options, "options");
      return this;
    }

    /**
     * Where listeners run. Each connection's calls still come one at a time and in order. The
     * client never shuts it down. Default: up to eight threads of the client's own.
     */
    public Builder listenerExecutor(Executor executor) {
      listenerExecutor = requireNonNull(executor, "executor");
      return this;
    }

    /**
     * Is given each connection that the client makes, before {@code connect} returns it. This is
     * the place to {@linkplain Connection#addPath add paths} to connections that other code makes,
     * such as a room's. An action that throws is logged. Default: none.
     */
    public Builder onConnected(Consumer<? super Connection> action) {
      onConnected = requireNonNull(action, "action");
      return this;
    }

    /**
     * Whether a connection may go over TCP while UDP does not get through, to a server that
     * {@linkplain Server.Builder#tcp takes that}. Trust and encryption stay the same. Default:
     * true.
     */
    public Builder tcpFallback(boolean allowed) {
      tcpFallback = allowed;
      return this;
    }

    /**
     * Where that fallback goes, such as {@code wss://example.com/punctual} for a reverse proxy.
     * Default: the server's host and port number, with or without TLS.
     *
     * @throws IllegalArgumentException unless it is a {@code ws} or {@code wss} URL with a host
     */
    public Builder tcpFallbackUrl(URI url) {
      tunnels = tunnels.withUrl(requireNonNull(url, "url"));
      return this;
    }

    /**
     * The proxy through which that fallback goes, as {@code http://[USER:PASSWORD@]HOST[:PORT]}.
     * Default: the one that {@link java.net.ProxySelector#getDefault} gives for HTTPS, if any.
     *
     * @throws IllegalArgumentException unless it has that form
     */
    public Builder httpProxy(URI url) {
      tunnels = tunnels.withProxy(requireNonNull(url, "url"));
      return this;
    }

    /**
     * Starts the client's threads. They are daemons.
     *
     * @throws IOException if the key log cannot be written, or the system is out of descriptors
     */
    public Client build() throws IOException {
      Trust chosen = trust == null ? Trust.system() : trust;
      return new Client(
          new ClientEndpoint(
              new EndpointSettings(options, listenerExecutor), tcpFallback ? tunnels : null),
          chosen,
          onConnected);
    }
  }
}
