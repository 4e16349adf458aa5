package dev.punctual.internal.engine;

import dev.punctual.internal.engine.recovery.RoundTrip;

/** Keeps a quiet path alive, and notices a peer that has gone. */
final class Liveness {
  private static final int PINGS_PER_TIMEOUT = 3;

  /** RFC 9000 allows no idle timeout shorter than this many probe timeouts. */
  private static final int LEAST_PROBE_TIMEOUTS = 3;

  /** Home routers forget a UDP flow after half a minute. */
  private static final long LONGEST_SILENCE_MICROS = 15_000_000;

  private static final long SHARED_SILENCE_MICROS = 1_000_000;
  private static final long BACKUP_SILENCE_MICROS = 10_000_000;

  /** Pings leave on a grid of times, so that one wake-up serves many quiet connections. */
  private static final long COARSEST_PING_GRID_MICROS = 250_000;

  private static final long ROUND_TRIP_REFRESH_MICROS = 1_000_000;

  private final long idleTimeoutMicros;
  private final long pingGridMicros;
  private final RoundTrip roundTrip;
  private long heardMicros;
  private long askedMicros;
  private boolean keepsConnectionAlive = true;
  private long longestSilenceMicros = LONGEST_SILENCE_MICROS;

  Liveness(long idleTimeoutMicros, RoundTrip roundTrip, long nowMicros) {
    this.idleTimeoutMicros = idleTimeoutMicros;
    pingGridMicros = Math.max(1, Math.min(idleTimeoutMicros / 32, COARSEST_PING_GRID_MICROS));
    this.roundTrip = roundTrip;
    heardMicros = nowMicros;
    askedMicros = nowMicros;
  }

  void onHeard(long nowMicros) {
    heardMicros = nowMicros;
  }

  /** An ack-eliciting packet was sent. */
  void onAsked(long nowMicros) {
    askedMicros = nowMicros;
  }

  /** True if an ACK should bring a PING: an end that only receives has no other round trips. */
  boolean wantsRoundTrip(long nowMicros) {
    return nowMicros - askedMicros >= ROUND_TRIP_REFRESH_MICROS;
  }

  /** Alone, it is asked as often as the idle timeout needs. */
  void setAlone() {
    longestSilenceMicros = LONGEST_SILENCE_MICROS;
    keepsConnectionAlive = true;
  }

  /**
   * One of several paths is asked more often, so that it is known to work; an idle backup, less.
   */
  void setAmongSeveral(boolean idleBackup) {
    longestSilenceMicros = idleBackup ? BACKUP_SILENCE_MICROS : SHARED_SILENCE_MICROS;
    keepsConnectionAlive = !idleBackup;
  }

  long pingMicros() {
    long silenceMicros =
        keepsConnectionAlive
            ? Math.min(patienceMicros() / PINGS_PER_TIMEOUT, longestSilenceMicros)
            : longestSilenceMicros;
    long dueMicros = Math.max(heardMicros, askedMicros) + silenceMicros;
    return dueMicros - Math.floorMod(dueMicros, pingGridMicros);
  }

  long timeoutMicros() {
    return heardMicros + patienceMicros();
  }

  private long patienceMicros() {
    return Math.max(idleTimeoutMicros, LEAST_PROBE_TIMEOUTS * roundTrip.probeTimeoutMicros());
  }
}
