package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;
import dev.punctual.gcc.internal.WindowedMinimum;

/**
 * Lets what would wait too long leave faster than the estimate: a key frame, or what an encoder
 * makes before it obeys a cut. The bytes sent ahead must be made up for, so no rate is gained.
 */
final class Hurry {
  private static final double MOST_GAIN = 2.2;
  private static final double MOST_OF_CAPACITY = 0.9;

  /** How far ahead of the estimate the sender may get. */
  private static final double LEAD_MICROS = 330_000;

  /** An encoder may keep to its target for this long after that has fallen. */
  private static final long PROMISE_MICROS = 1_200_000;

  private static final double PROMISED_OVER_SENT = 1.3;

  private final WindowedMinimum negatedPromise = new WindowedMinimum();
  private double leadBytes;
  private long lastSentMicros;

  void onEstimate(double rate, double sentRate, long nowMicros) {
    negatedPromise.add(-Math.min(rate, PROMISED_OVER_SENT * sentRate), PROMISE_MICROS, nowMicros);
  }

  void onSent(int sizeBytes, double rate, long nowMicros) {
    double paidBytes = Units.bytes(promisedRate(rate), (double) (nowMicros - lastSentMicros));
    leadBytes = Units.clamp(leadBytes - paidBytes, 0, Units.bytes(rate, LEAD_MICROS)) + sizeBytes;
    lastSentMicros = nowMicros;
  }

  /** The rate to hurry at, which leaves no queue on a link of this capacity; 0 if too far ahead. */
  double rate(double rate, double capacity) {
    return leadBytes < Units.bytes(rate, LEAD_MICROS)
        ? Math.min(MOST_OF_CAPACITY * capacity, MOST_GAIN * promisedRate(rate))
        : 0;
  }

  private double promisedRate(double rate) {
    return Math.max(rate, -negatedPromise.get());
  }
}
