package dev.punctual.internal.runtime;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.WebTransportRequest;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.StreamContent;
import dev.punctual.internal.engine.Transport;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.webtransport.WebTransportStreams;
import dev.punctual.internal.wire.Agreement;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Joins an engine to the application. Only the loop calls it. */
public final class EngineDriver {
  private final ConnectionHandle connection;
  private final Engine engine;
  private final Turns turns;
  private final @Nullable WebTransportStreams webTransport;
  private @Nullable BrowserSession browser;

  /**
   * Makes the engine and the application's connection.
   *
   * @param turn gives the connection a turn to take the application's requests and to send
   */
  public EngineDriver(
      SharedRuntime runtime,
      Agreement agreement,
      long roundTripMicros,
      Transport transport,
      InetSocketAddress peer,
      Timer turn) {
    turns = new Turns(turn, runtime.loop().gathering());
    connection = new ConnectionHandle(runtime, agreement, peer, turns);
    long unixMicros = ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
    Engine.Start start = new Engine.Start(Clock.nowMicros(), unixMicros, roundTripMicros);
    webTransport = agreement.http3() == null ? null : new WebTransportStreams(agreement);
    StreamContent content = webTransport == null ? StreamContent.BLOCKS : webTransport;
    engine =
        Engine.create(runtime.options(), agreement, content, start, transport, connection.events);
    connection.counters = engine.counters();
  }

  public Engine engine() {
    return engine;
  }

  /** Queues the listener's first call, and returns the connection for the application. */
  public Connection open(Supplier<? extends ConnectionListener> newListener, long nowMicros) {
    connection.memory.open();
    connection.events.onOpen(newListener, engine.estimate(nowMicros));
    return connection;
  }

  /**
   * In place of {@link #open}, for an HTTP/3 connection. The listener is made once the client has
   * asked for a session that is accepted.
   */
  public Connection openForBrowser(
      Predicate<? super WebTransportRequest> accepts,
      Supplier<? extends ConnectionListener> newListener,
      Duration patience,
      long nowMicros) {
    browser =
        new BrowserSession(
            connection, requireNonNull(webTransport), accepts, newListener, patience);
    return open(() -> BrowserSession.NOBODY, nowMicros);
  }

  /** Runs a task once the listener has returned from the calls that are queued now. */
  public void afterListenerCalls(Runnable task) {
    connection.events.afterQueuedCalls(task);
  }

  /** Starts the listener on what has come, and hands the application's requests to the engine. */
  public void takeRequests(long nowMicros) {
    turns.onTurn(nowMicros);
    connection.events.flush();
    connection.mailbox.deliver(engine, nowMicros);
  }

  /** Whether the memory budget lets the engine take a packet now. */
  public boolean admitsPacket() {
    return connection.memory.admitsPacket();
  }

  /** Whether the memory budget has chosen this connection to close. */
  public boolean isShed() {
    return connection.memory.isShed();
  }

  /** Sees to it that a datagram is answered. A listener's thread is woken once for its batch. */
  public void afterDatagram() {
    turns.afterPacket(gathers());
    connection.memory.onTurn(engine.unfinishedBytes());
    if (connection.events.isForwarder()) {
      connection.events.flush();
    }
  }

  /** When to give the connection its next turn, if the engine next has work at this time. */
  public long nextTurnMicros(long wakeMicros) {
    return gathers() ? Math.max(wakeMicros, turns.gatheredMicros()) : wakeMicros;
  }

  /** Blocks that the pacer or the window holds back have waited enough. */
  private boolean gathers() {
    return connection.events.isForwarder() && !engine.hasBacklog();
  }

  /** Counts the engine's memory, and starts the listener on what the engine has reported. */
  public void flushReports() {
    connection.memory.onTurn(engine.unfinishedBytes());
    connection.events.flush();
  }

  /** When the application wants the connection closed: perhaps now, perhaps never. */
  public long closeByMicros() {
    long timeMicros = connection.mailbox.closeByMicros();
    long wantedMicros = timeMicros != Clock.NEVER && !hasPendingBlocks() ? 0 : timeMicros;
    return browser == null ? wantedMicros : browser.advance(wantedMicros);
  }

  /** Why the connection closes, if something other than the application has decided that. */
  public @Nullable Ending ending() {
    return webTransport == null ? null : webTransport.ending();
  }

  /** The frame with which to close, when QUIC itself has seen nothing wrong. */
  public CloseFrame closeFrame() {
    return webTransport == null ? CloseFrame.NORMAL : webTransport.closeFrame();
  }

  public boolean hasPendingBlocks() {
    return !connection.ledger.isEmpty();
  }

  public void setPathOwner(PathOwner owner) {
    connection.pathOwner = owner;
  }

  public void onPeerAddress(InetSocketAddress address) {
    connection.remoteAddress = address;
  }

  /** Refuses further blocks, and has the engine give the accepted ones their outcomes. */
  public void closeEngine() {
    connection.ledger.close();
    takeRequests(Clock.nowMicros());
    engine.close(Clock.nowMicros());
  }

  /**
   * Reports the end, after an outcome for any block that a failed engine left without one.
   *
   * @param whenHeard run where the listener runs, once it has returned from {@code onClosed}
   */
  public void finish(CloseReason reason, Runnable whenHeard) {
    MemoryBudget.Account memory = connection.memory;
    memory.close();
    connection.ledger.close();
    connection.mailbox.close();
    connection.events.onClosed(
        reason,
        () -> {
          memory.settle();
          whenHeard.run();
        });
    connection.ended.countDown();
    connection.events.flush();
  }
}
