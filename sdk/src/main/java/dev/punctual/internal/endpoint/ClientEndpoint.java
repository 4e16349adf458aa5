package dev.punctual.internal.endpoint;

import dev.punctual.CloseReason.Kind;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.internal.kwik.HandshakeSettings;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.MemoryBudget;
import dev.punctual.internal.socket.tcp.TunnelSettings;
import dev.punctual.internal.tls.ServerVerifier;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes a client's connections. Any thread may call it. */
public final class ClientEndpoint implements AutoCloseable {
  private static final int MAX_LOOKUP_THREADS = 16;
  private static final int MAX_KEY_THREADS = 4;
  private static final Ending CLOSED = new Ending(Kind.CLOSED_HERE, "the client was closed");

  final Endpoint endpoint;
  final ServerAddresses.Lookup lookup;

  // Apart, so that look-ups that hang do not hold up the connections that need none.
  final Workers lookups = new Workers("punctual-client-lookup", MAX_LOOKUP_THREADS);
  final Workers keyMakers = new Workers("punctual-client-keys", MAX_KEY_THREADS);

  /** The calls of {@code connect} that may still be waiting. Only the loop touches it. */
  final Set<Dial> dials = new HashSet<>();

  /** Null if the client keeps to UDP. */
  final @Nullable Tunnels tunnels;

  public ClientEndpoint(EndpointSettings settings) throws IOException {
    this(settings, TunnelSettings.DEFAULTS);
  }

  public ClientEndpoint(EndpointSettings settings, @Nullable TunnelSettings fallback)
      throws IOException {
    this(settings, fallback, ServerAddresses::of);
  }

  ClientEndpoint(
      EndpointSettings settings, @Nullable TunnelSettings fallback, ServerAddresses.Lookup lookup)
      throws IOException {
    this.lookup = lookup;
    endpoint =
        new Endpoint(
            "punctual-client",
            true,
            settings,
            new HandshakeSettings(settings.options()),
            MemoryBudget.unlimited());
    tunnels = fallback == null ? null : new Tunnels(endpoint, fallback, lookup, lookups);
    endpoint.start();
  }

  /** Waits for a handshake with the server. */
  public Connection connect(
      InetSocketAddress server, ServerVerifier verifier, ConnectionListener listener)
      throws ConnectionEnded {
    if (endpoint.loop.isCurrentThread()) {
      throw new IllegalStateException("connect would wait for the event loop that it is called on");
    }
    Dial dial = dial(server, verifier, listener);
    try {
      return dial.outcome.get();
    } catch (ExecutionException e) {
      throw (ConnectionEnded) e.getCause();
    } catch (InterruptedException e) {
      endpoint.executeIfOpen(() -> dial.cancel("interrupted"));
      Thread.currentThread().interrupt();
      throw new ConnectionEnded(Kind.CLOSED_HERE, "interrupted");
    }
  }

  /**
   * Starts a handshake with the server. The future completes where listeners run, but as a task of
   * its own, so that whatever follows it cannot hold up the connection's listener.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Neither action throws.
  public CompletableFuture<Connection> connectAsync(
      InetSocketAddress server,
      ServerVerifier verifier,
      ConnectionListener listener,
      UnaryOperator<Connection> announce,
      Function<Ending, Exception> toException) {
    Dial dial = dial(server, verifier, listener);
    CompletableFuture<Connection> result = new CompletableFuture<>();
    dial.outcome.whenComplete(
        (connection, failure) -> {
          Runnable complete =
              failure instanceof ConnectionEnded ended
                  ? () -> result.completeExceptionally(toException.apply(ended.ending()))
                  : () -> result.complete(announce.apply(connection));
          endpoint.runtime.listeners().execute(complete);
        });
    result.whenComplete(
        (connection, failure) -> {
          if (failure != null) {
            endpoint.executeIfOpen(() -> dial.cancel("cancelled"));
          }
        });
    return result;
  }

  /** Closes all connections, and ends the threads. */
  @Override
  public void close() {
    endpoint.close(this::stopDials, this::finishClosing);
    if (!endpoint.loop.isCurrentThread()) {
      lookups.awaitEnd();
      keyMakers.awaitEnd();
      if (tunnels != null) {
        tunnels.awaitEnd();
      }
    }
  }

  private Dial dial(
      InetSocketAddress server, ServerVerifier verifier, ConnectionListener listener) {
    Dial dial = new Dial(this, server, verifier, listener);
    if (!endpoint.executeIfOpen(() -> start(dial))) {
      throw new IllegalStateException("the client is closed");
    }
    return dial;
  }

  private void start(Dial dial) {
    if (endpoint.isStopped()) {
      dial.fail(CLOSED);
      dial.reportNow();
    } else {
      dial.start();
    }
  }

  private void finishClosing() {
    List.copyOf(dials).forEach(Dial::reportNow);
    if (tunnels != null) {
      tunnels.stop();
    }
  }

  private void stopDials() {
    List.copyOf(dials).forEach(dial -> dial.fail(CLOSED));
    lookups.shutdown();
    keyMakers.shutdown();
  }
}
