package dev.punctual.internal.endpoint;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.socket.tcp.Tunnel;
import dev.punctual.internal.socket.tcp.TunnelDial;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tries for a tunnel to one server until one opens. Only the loop calls it. */
final class TunnelSeeker implements TunnelDial.Outcome {
  private static final long FIRST_PAUSE_MICROS = 500_000;
  private static final long LONGEST_PAUSE_MICROS = 2_000_000;
  private static final long TRY_MICROS = 8_000_000;

  private final Tunnels tunnels;
  private final InetSocketAddress server;
  private final TunnelDial.Outcome outcome;
  private final Timer timer;
  private List<InetSocketAddress> addresses = List.of();
  private Tunnels.@Nullable Request request;

  /** When to start the next try, or to give up on the present one. */
  private long dueMicros = Clock.NEVER;

  private long pauseMicros = FIRST_PAUSE_MICROS;
  private boolean hasFailed;

  /** The outcome hears of each try that fails, and of the one that succeeds. */
  TunnelSeeker(Tunnels tunnels, InetSocketAddress server, TunnelDial.Outcome outcome) {
    this.tunnels = tunnels;
    this.server = server;
    this.outcome = outcome;
    timer = tunnels.newTimer(this::advance);
  }

  /** Starts by this time, unless it is trying already. See {@link Tunnels#open}. */
  void seekBy(long timeMicros, List<InetSocketAddress> addresses) {
    this.addresses = addresses;
    if (request == null && !hasFailed) {
      dueMicros = Math.min(dueMicros, timeMicros);
      timer.runBy(dueMicros);
    }
  }

  boolean isSeeking() {
    return dueMicros != Clock.NEVER;
  }

  /** Stops until it is asked again. */
  void rest() {
    endTry();
    dueMicros = Clock.NEVER;
    pauseMicros = FIRST_PAUSE_MICROS;
    hasFailed = false;
  }

  void close() {
    rest();
    timer.cancel();
  }

  @Override
  public void onOpen(Tunnel tunnel) {
    rest();
    outcome.onOpen(tunnel);
  }

  @Override
  public void onFailed(IOException why) {
    endTry();
    hasFailed = true;
    dueMicros = Clock.nowMicros() + pauseMicros;
    pauseMicros = Math.min(2 * pauseMicros, LONGEST_PAUSE_MICROS);
    timer.runBy(dueMicros);
    outcome.onFailed(why);
  }

  private void advance() {
    long nowMicros = Clock.nowMicros();
    if (nowMicros >= dueMicros && request != null) {
      onFailed(new SocketTimeoutException("no answer"));
    } else if (nowMicros >= dueMicros) {
      dueMicros = nowMicros + TRY_MICROS;
      request = tunnels.open(server, addresses, this);
    }
    timer.runBy(dueMicros);
  }

  private void endTry() {
    if (request != null) {
      request.cancel();
      request = null;
    }
  }
}
