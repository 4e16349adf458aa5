package dev.punctual.internal.loop;

/**
 * Keeps the reader out of the loop's turns while they take long, since it times no arrivals during
 * one. A lone long turn is forgiven: it is more likely a pause of the machine than much work.
 */
final class ReaderRest {
  private static final long QUICK_TURN_MICROS = 400;
  private static final int REST_PER_OVERRUN = 16;
  private static final long FORGIVEN_REST_MICROS = 100_000;
  private static final long LONGEST_REST_MICROS = 1_000_000;

  private long untilMicros = Long.MIN_VALUE;

  boolean isResting(long nowMicros) {
    return nowMicros < untilMicros;
  }

  void onTurn(long startMicros, long endMicros) {
    long overrunMicros = Math.max(0, endMicros - startMicros - QUICK_TURN_MICROS);
    long fromMicros = Math.max(untilMicros, endMicros - FORGIVEN_REST_MICROS);
    untilMicros =
        Math.min(fromMicros + REST_PER_OVERRUN * overrunMicros, endMicros + LONGEST_REST_MICROS);
  }
}
