package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;
import dev.punctual.gcc.internal.WindowedMinimum;

/**
 * Bounds what is under way by what has been delivered, by our own clock and whatever the estimate
 * says. It is all that a link that stops, or a trial that fails, is sent.
 */
final class Window {
  static final double SPARE_BYTES = 3 * Units.FULL_PACKET_BYTES;

  /** Room for a queue, beyond the one that we bear. */
  private static final double QUEUE_MICROS = 15_000;

  /** What may go on the word of trains alone: a large key frame. */
  private static final double TRIAL_BYTES = 128_000;

  private static final double GAIN_OVER_DELIVERED = 2.5;
  private static final long PEAK_MEMORY_MICROS = 4_000_000;
  private static final double RISE_SMOOTHING = 0.25;
  private static final double FALL_MICROS = 500_000;

  private final FadingRate recent = new FadingRate(200_000);
  private final FadingRate usual = new FadingRate(1_500_000);
  private final WindowedMinimum negatedPeak = new WindowedMinimum();
  private double lagMicros;
  private long lastMicros;

  void onAcked(double bytes, long nowMicros) {
    recent.add(bytes, nowMicros);
    usual.add(bytes, nowMicros);
    negatedPeak.add(-recent.rate(nowMicros), PEAK_MEMORY_MICROS, nowMicros);
  }

  /** Takes how long a message's first packet waited for it, our own queue aside. */
  void onLag(double latestMicros, long nowMicros) {
    double fall = Math.min(1, (double) (nowMicros - lastMicros) / FALL_MICROS);
    double step = lagMicros == 0 ? 1 : latestMicros > lagMicros ? RISE_SMOOTHING : fall;
    lagMicros += step * (Math.max(1, latestMicros) - lagMicros);
    lastMicros = nowMicros;
  }

  /** While loss is owed, there is no gain and no trial. */
  double bytes(double rate, double bearableMicros, boolean lossIsOwed) {
    double micros = lagMicros + bearableMicros + QUEUE_MICROS;
    double deliveredBytes = Units.bytes(peakRate(), micros);
    double earnedBytes =
        lossIsOwed ? deliveredBytes : GAIN_OVER_DELIVERED * deliveredBytes + TRIAL_BYTES;
    return Math.min(Units.bytes(rate, micros), earnedBytes) + SPARE_BYTES;
  }

  /** Near the top of the recent times from sending a packet to hearing of it. */
  double lagMicros() {
    return lagMicros;
  }

  /** The rate of acknowledged bytes over a fifth of a second. */
  double recentRate(long nowMicros) {
    return recent.rate(nowMicros);
  }

  /** The same over a few seconds. */
  double usualRate(long nowMicros) {
    return usual.rate(nowMicros);
  }

  /** The highest recent rate of the last few seconds of sending. */
  double peakRate() {
    return negatedPeak.isEmpty() ? 0 : -negatedPeak.get();
  }
}
