package dev.punctual.relay.internal;

/** The recent rate of a stream of frames. It fades with time, whether or not frames come. */
final class RateMeter {
  /** The time constant of the average. */
  private static final double WINDOW_MICROS = 1_000_000;

  private double bits;

  /** The part of the window that the average covers. A third keeps one frame from looking huge. */
  private double coverage = 1.0 / 3;

  private long updatedAtMicros = -1;

  void add(int sizeBytes, long nowMicros) {
    if (updatedAtMicros < 0) {
      updatedAtMicros = nowMicros;
    }
    advanceTo(nowMicros);
    bits += 8.0 * sizeBytes;
  }

  double bitsPerSecond(long nowMicros) {
    advanceTo(nowMicros);
    return bits / coverage * 1e6 / WINDOW_MICROS;
  }

  private void advanceTo(long nowMicros) {
    if (updatedAtMicros >= 0 && nowMicros > updatedAtMicros) {
      double kept = Math.exp((updatedAtMicros - nowMicros) / WINDOW_MICROS);
      bits *= kept;
      coverage = 1 - (1 - coverage) * kept;
      updatedAtMicros = nowMicros;
    }
  }
}
