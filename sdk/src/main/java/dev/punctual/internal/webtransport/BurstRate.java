package dev.punctual.internal.webtransport;

/**
 * How fast the rest of a block follows its first packet. A page writes a picture at once, so this
 * shows what the path could carry while the encoder uses less. It is only a hint: the browser's
 * pacing makes it read low, and a radio that bunches packets makes it read high.
 */
final class BurstRate {
  private static final double MEMORY_MICROS = 150_000;
  private static final double LEAST_BYTES = 1_000;

  private boolean inBurst;
  private double bytes;
  private double busyMicros;
  private long lastArrivalMicros = Long.MIN_VALUE / 2;

  /** A piece {@code follows} if it goes on where its block had got to: it is no start or resend. */
  void onBytes(long sizeBytes, boolean follows, long arrivalMicros) {
    long gapMicros = Math.max(0, arrivalMicros - lastArrivalMicros);
    lastArrivalMicros = arrivalMicros;
    // The pieces in one packet arrive together, and the first says what the wait was for.
    inBurst = gapMicros > 0 ? follows : inBurst;
    double kept = Math.exp(-gapMicros / MEMORY_MICROS);
    bytes = kept * bytes + (inBurst ? sizeBytes : 0);
    busyMicros = kept * busyMicros + (inBurst ? gapMicros : 0);
  }

  /** Zero while blocks are too small to tell. */
  double bitsPerSecond() {
    return bytes < LEAST_BYTES ? 0 : bytes * 8e6 / Math.max(1, busyMicros);
  }
}
