package dev.punctual.rooms.internal.client;

import java.util.Random;

/** The pauses between attempts to reconnect. They are random, so that callers return spread out. */
final class Retries {
  private static final long FIRST_PAUSE_MICROS = 200_000;
  private static final long LONGEST_PAUSE_MICROS = 3_000_000;

  /** A connection that ends sooner than this counts as one more failed attempt. */
  private static final long STEADY_MICROS = 5_000_000;

  private final Random random;
  private long pauseMicros = FIRST_PAUSE_MICROS;
  private long steadyAtMicros = Long.MAX_VALUE;

  Retries(Random random) {
    this.random = random;
  }

  void onJoined(long nowMicros) {
    steadyAtMicros = nowMicros + STEADY_MICROS;
  }

  long nextPauseMicros(long nowMicros) {
    pauseMicros =
        nowMicros >= steadyAtMicros
            ? FIRST_PAUSE_MICROS
            : Math.min(2 * pauseMicros, LONGEST_PAUSE_MICROS);
    steadyAtMicros = Long.MAX_VALUE;
    return (long) (pauseMicros * (1 + random.nextDouble()) / 2);
  }
}
