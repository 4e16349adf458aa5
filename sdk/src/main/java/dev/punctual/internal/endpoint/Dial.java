package dev.punctual.internal.endpoint;

import dev.punctual.CloseReason.Kind;
import dev.punctual.CloseReason.Refusal;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.internal.kwik.ClientHandshake;
import dev.punctual.internal.kwik.KeyExchange;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.NetworkInterfaces;
import dev.punctual.internal.tls.HostNames;
import dev.punctual.internal.tls.ServerCheck;
import dev.punctual.internal.tls.ServerVerifier;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code connect}, from the name to the first call of its listener. It lives on the
 * loop, and sends the slow steps to the client's workers.
 */
final class Dial {
  /** The listener may be waiting for something that the caller of {@code connect} holds. */
  private static final long LISTENER_WAIT_MICROS = 1_000_000;

  private interface SlowStep<T> {
    T run() throws IOException;
  }

  /** The connection, or a {@link ConnectionEnded}, once the listener has heard of it. */
  final CompletableFuture<Connection> outcome = new CompletableFuture<>();

  final InetSocketAddress server;
  final ConnectionListener listener;

  private final ClientEndpoint client;
  private final Endpoint endpoint;
  private final ServerVerifier verifier;
  private @Nullable AddressRace race;
  private @Nullable Connection connection;
  private @Nullable Runnable report;

  Dial(
      ClientEndpoint client,
      InetSocketAddress server,
      ServerVerifier verifier,
      ConnectionListener listener) {
    this.client = client;
    endpoint = client.endpoint;
    this.server = server;
    this.verifier = verifier;
    this.listener = listener;
  }

  void start() {
    client.dials.add(this);
    boolean isName = server.isUnresolved() && HostNames.ipLiteral(server.getHostString()).isEmpty();
    AddressRace started = new AddressRace(endpoint, client.tunnels, this);
    race = started;
    offLoop(
        isName ? client.lookups : client.keyMakers,
        this::lookUp,
        started::onAddresses,
        started::onNoAddress);
  }

  /** Makes a handshake's keys off the loop, and hands it over on the loop. */
  void prepare(InetSocketAddress address, KeyExchange keyExchange, Consumer<ClientHandshake> then) {
    String host = server.getHostString();
    ServerCheck check = new ServerCheck(verifier, host);
    offLoop(
        client.keyMakers,
        () -> ClientHandshake.prepare(endpoint.handshakes, host, address, check, keyExchange),
        then,
        this::fail);
  }

  void onOpen(Connection opened, EngineDriver driver) {
    connection = opened;
    driver.afterListenerCalls(reportInTime(() -> outcome.complete(opened)));
  }

  /** Gives up, unless the outcome is settled. */
  void fail(Ending ending) {
    if (report != null) {
      return;
    }
    if (race != null) {
      race.stop();
    }
    Runnable heard = reportInTime(() -> outcome.completeExceptionally(new ConnectionEnded(ending)));
    endpoint
        .runtime
        .listeners()
        .execute(
            () -> {
              try {
                listener.onConnectFailed(ending);
              } finally {
                heard.run();
              }
            });
  }

  /** Nobody waits for the connection any more, so one that has just opened is closed. */
  void cancel(String why) {
    fail(new Ending(Kind.CLOSED_HERE, why));
    if (connection != null) {
      connection.close();
    }
  }

  /** Reports the outcome now, whether or not the listener has heard of it. */
  void reportNow() {
    client.dials.remove(this);
    if (report != null) {
      report.run();
    }
  }

  /** Returns what to run once the listener has been told. A timer runs it if that takes long. */
  private Runnable reportInTime(Runnable settle) {
    report = settle;
    endpoint.loop.newTimer(this::reportNow).runBy(Clock.nowMicros() + LISTENER_WAIT_MICROS);
    return settle;
  }

  private List<InetSocketAddress> lookUp() throws UnknownHostException {
    if (outcome.isDone()) {
      return List.of(); // It was given up while it waited for a thread.
    }
    NetworkInterfaces.refresh(); // The connection will want them, and the loop should not wait.
    return client.lookup.of(server);
  }

  private <T> void offLoop(
      Workers workers, SlowStep<T> step, Consumer<T> then, Consumer<Ending> otherwise) {
    try {
      workers.execute(() -> endpoint.executeIfOpen(attempt(step, then, otherwise)));
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      fail(new Ending(Kind.INTERNAL_ERROR, noThread.toString()));
    }
  }

  /** Runs the step, and returns what the loop should do next. */
  private <T> Runnable attempt(SlowStep<T> step, Consumer<T> then, Consumer<Ending> otherwise) {
    try {
      T result = step.run();
      return () -> guarded(() -> then.accept(result));
    } catch (Throwable e) {
      return () -> otherwise.accept(endingOf(e));
    }
  }

  private void guarded(Runnable task) {
    try {
      task.run();
    } catch (Throwable e) {
      fail(endingOf(e));
    }
  }

  private static Ending endingOf(Throwable cause) {
    if (cause instanceof UnknownHostException) {
      return Ending.refused(Refusal.UNKNOWN_HOST, "the host is unknown");
    } else if (cause instanceof IOException || cause instanceof SecurityException) {
      return new Ending(Kind.SOCKET_ERROR, "the socket failed: " + cause);
    }
    return new Ending(Kind.INTERNAL_ERROR, cause.toString());
  }
}
