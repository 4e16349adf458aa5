package dev.punctual.internal.endpoint;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.FourTuple;

/** The tries to get one path to echo a PATH_CHALLENGE (RFC 9000, section 8.2). */
final class PathChallenge {
  private static final int TRIES = 4;
  private static final long SHORTEST_GAP_MICROS = 250_000;

  /** A new path is tried for this long. Its network may not be up yet. */
  private static final long OPENING_MICROS = 30_000_000;

  final FourTuple path;
  final long data;

  private final long startMicros;
  private final long slowGapMicros;
  private int tries;
  private long dueMicros;
  private boolean alwaysFullSize = true;

  /** With a {@code slowGapMicros} above 0, it goes on at that pace after the first few tries. */
  PathChallenge(FourTuple path, long unpredictable, long slowGapMicros, long nowMicros) {
    this.slowGapMicros = slowGapMicros;
    startMicros = nowMicros;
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
    boolean taken =
        tries++ < TRIES || (slowGapMicros > 0 && nowMicros - startMicros < OPENING_MICROS);
    long gapMicros =
        Math.max(
            probeTimeoutMicros, Math.max(SHORTEST_GAP_MICROS, tries < TRIES ? 0 : slowGapMicros));
    dueMicros = taken ? nowMicros + gapMicros : Clock.NEVER;
    return taken;
  }

  long startMicros() {
    return startMicros;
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
