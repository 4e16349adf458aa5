package dev.punctual;

import static java.util.Objects.requireNonNull;

import dev.punctual.internal.admission.Limits;
import dev.punctual.internal.endpoint.EndpointSettings;
import dev.punctual.internal.endpoint.ServerEndpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Accepts connections on one UDP port. Any thread may call it.
 *
 * <p>All its connections share one event loop, one socket reader and a small pool for listeners. It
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
    private int maxConnections = 4096;
    private int maxHandshakes = 256;

    private Builder(Identity identity) {
      this.identity = identity;
    }

    /** The settings of each connection. Default: {@link ConnectionOptions#defaults}. */
    public Builder options(ConnectionOptions options) {
      this.options = requireNonNull(options, "options");
      return this;
    }

    /** The most connections, handshakes included. Further clients are refused. Default: 4,096. */
    public Builder maxConnections(int connections) {
      maxConnections = checkPositive("maxConnections", connections);
      return this;
    }

    /**
     * The most handshakes under way. From half as many, a client must first prove its address,
     * which costs it a round trip; at the limit it is refused. Default: 256.
     */
    public Builder maxHandshakes(int handshakes) {
      maxHandshakes = checkPositive("maxHandshakes", handshakes);
      return this;
    }

    /**
     * Where listeners run. Each connection's calls still come one at a time and in order. The
     * server never shuts it down. Default: up to eight threads of the server's own.
     */
    public Builder listenerExecutor(Executor executor) {
      listenerExecutor = requireNonNull(executor, "executor");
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
              requireNonNull(address, "address"),
              identity.credentials(),
              new EndpointSettings(options, listenerExecutor),
              new Limits(maxConnections, maxHandshakes),
              requireNonNull(newListener, "newListener")));
    }

    private static int checkPositive(String name, int value) {
      if (value < 1) {
        throw new IllegalArgumentException(name + " must be at least 1, but is " + value);
      }
      return value;
    }
  }
}
