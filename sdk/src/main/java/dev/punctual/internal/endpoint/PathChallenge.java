package dev.punctual.internal.endpoint;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.FourTuple;

/** The tries to get one path to echo a PATH_CHALLENGE (RFC 9000, section 8.2). */
final class PathChallenge {
  private static final int TRIES = 4;
  private static final long SHORTEST_GAP_MICROS = 250_000;

  final FourTuple path;
  final long data;

  private int triesLeft = TRIES;
  private long dueMicros;
  private boolean alwaysFullSize = true;

  PathChallenge(FourTuple path, long unpredictable, long nowMicros) {
    this.path = path;
    data = unpredictable;
    dueMicros = nowMicros;
  }

  /** When the next try is due, or the last one's time is up. */
  long dueMicros() {
    return dueMicros;
  }

  /** Whether to send it now. */
  boolean takeTry(long nowMicros, long probeTimeoutMicros) {
    if (nowMicros < dueMicros) {
      return false;
    }
    boolean taken = triesLeft-- > 0;
    dueMicros = taken ? nowMicros + Math.max(probeTimeoutMicros, SHORTEST_GAP_MICROS) : Clock.NEVER;
    return taken;
  }

  boolean hasFailed() {
    return dueMicros == Clock.NEVER;
  }

  void onSentShort() {
    alwaysFullSize = false;
  }

  /** Whether an answer also shows that the path carries QUIC's smallest full packet. */
  boolean provesSize() {
    return alwaysFullSize;
  }
}
