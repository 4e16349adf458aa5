package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason.Kind;
import dev.punctual.internal.kwik.HandshakeSettings;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.qlog.QlogWriter;
import dev.punctual.internal.runtime.ListenerPool;
import dev.punctual.internal.runtime.MemoryBudget;
import dev.punctual.internal.runtime.PayloadPool;
import dev.punctual.internal.runtime.SharedRuntime;
import dev.punctual.internal.socket.JdkSockets;
import dev.punctual.internal.socket.Sockets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The threads, buffers and connections of a client, or of one of a server's loops. */
final class Endpoint {
  /** How long closing waits for peers to answer. */
  private static final long LONGEST_STOP_MICROS = 1_000_000;

  final EndpointSettings settings;
  final HandshakeSettings handshakes;
  final EventLoop loop;
  final Sockets sockets;
  final SharedRuntime runtime;
  final @Nullable QlogWriter qlog;

  // The loop handles one packet at a time, so all its connections share these.
  final ByteBuffer outgoing = ByteBuffer.allocate(Sockets.MAX_DATAGRAM_BYTES);
  final ByteBuffer incomingFrames = ByteBuffer.allocate(Sockets.MAX_DATAGRAM_BYTES);

  /** The connections that still hold a socket or a connection ID. */
  final Set<QuicConnection> connections = new HashSet<>();

  private final SecureRandom random = new SecureRandom();
  private Runnable whenStopped = () -> {};
  private int outlasting;
  private boolean closed;
  private @Nullable Timer stopping;
  private @Nullable JdkSockets forChannels;

  Endpoint(
      String name,
      boolean daemon,
      EndpointSettings settings,
      HandshakeSettings handshakes,
      MemoryBudget memory)
      throws IOException {
    this.settings = settings;
    this.handshakes = handshakes;
    Path qlogDirectory = settings.options().qlogDirectory().orElse(null);
    qlog = qlogDirectory == null ? null : new QlogWriter(qlogDirectory, name + "-qlog");
    loop = new EventLoop(name + "-loop", daemon, this::flush);
    sockets = settings.sockets().open(name + "-reader", loop);
    ListenerPool listeners = new ListenerPool(name + "-listener", settings.listenerExecutor());
    runtime = new SharedRuntime(settings.options(), loop, listeners, new PayloadPool(), memory);
  }

  void start() {
    loop.start();
  }

  /** Frees an endpoint that was never started. */
  void discard() {
    stopThreads();
  }

  /** Sockets that can read an application's channel, which native ones cannot. */
  JdkSockets jdkSockets() throws IOException {
    if (sockets instanceof JdkSockets jdk) {
      return jdk;
    }
    if (forChannels == null) {
      forChannels = new JdkSockets("punctual-client-reader", 0);
    }
    return forChannels;
  }

  byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }

  /** Hands a task to the loop, unless the endpoint is closed. Any thread may call this. */
  synchronized boolean executeIfOpen(Runnable task) {
    if (!closed) {
      loop.execute(task);
    }
    return !closed;
  }

  /** Whether the loop is on its way out, and so must start nothing. Only the loop calls this. */
  boolean isStopped() {
    return stopping != null;
  }

  /** A connection has let go of its socket and its connection IDs. */
  void onReleased(QuicConnection connection) {
    connections.remove(connection);
    finishIfDone();
  }

  /** Keeps these sockets open, on closing, for another endpoint that may be sending on them. */
  void outlast(Endpoint other) {
    outlasting++;
    other.whenStopped =
        () ->
            loop.execute(
                () -> {
                  outlasting--;
                  finishIfDone();
                });
  }

  private void finishIfDone() {
    if (stopping != null && connections.isEmpty() && outlasting == 0) {
      stopping.runSoon();
    }
  }

  /** Closes all connections, between two tasks on the loop, and waits for the threads to end. */
  void close(Runnable first, Runnable last) {
    startClosing(first, last);
    if (!loop.isCurrentThread()) {
      loop.awaitStop();
      awaitListenersAndLogs(System.nanoTime());
    }
  }

  synchronized void startClosing(Runnable first, Runnable last) {
    if (!closed) {
      closed = true;
      loop.execute(() -> stop(first, last));
    }
  }

  void awaitListenersAndLogs(long stoppedNanos) {
    runtime.listeners().awaitEnd(stoppedNanos);
    if (qlog != null) {
      qlog.awaitEnd();
    }
  }

  private void flush() {
    sockets.flush();
  }

  private void stop(Runnable first, Runnable last) {
    Timer finish =
        loop.newTimer(
            () -> {
              requireNonNull(stopping).cancel();
              finishStopping(last);
            });
    stopping = finish;
    first.run();
    finish.runBy(Clock.nowMicros() + LONGEST_STOP_MICROS);
    finishIfDone();
    List.copyOf(connections).forEach(QuicConnection::close);
  }

  private void finishStopping(Runnable last) {
    try {
      Ending unheard = new Ending(Kind.CLOSED_HERE, "the peer never answered the close");
      List.copyOf(connections).forEach(connection -> connection.abandon(unheard));
      last.run();
    } finally {
      stopThreads();
      whenStopped.run();
    }
  }

  private void stopThreads() {
    loop.stop(); // First, since the reader may be waiting for room in the ring.
    sockets.close();
    if (forChannels != null) {
      forChannels.close();
    }
    runtime.listeners().shutdown();
    if (qlog != null) {
      qlog.shutdown();
    }
  }
}
