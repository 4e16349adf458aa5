package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Opus;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;

/**
 * Puts one participant's presentation times on this end's clock. A frame is handed over when it is
 * due, so its time must be about the present. The times keep their spacing as long as it is, and
 * start afresh when the sender's clock has stepped.
 */
final class LocalTimes {
  /** A little more than the playout delay can vary by. */
  private static final long TOLERANCE_MICROS = 500_000;

  /** Further from any offset than the tolerance. */
  private static final long NONE = 1L << 62;

  private final LongSupplier clockMicros;
  private long newestOffsetMicros = NONE;

  LocalTimes(LongSupplier clockMicros) {
    this.clockMicros = clockMicros;
  }

  /** A converter for one track. Tracks on the same clock share an offset, and so keep step. */
  LongUnaryOperator newTrack() {
    return new LongUnaryOperator() {
      private long offsetMicros = NONE;
      private long lastMicros = Long.MIN_VALUE;

      @Override
      public long applyAsLong(long presentationMicros) {
        long exactMicros = clockMicros.getAsLong() - presentationMicros;
        if (Math.abs(newestOffsetMicros - exactMicros) < Math.abs(offsetMicros - exactMicros)) {
          offsetMicros = newestOffsetMicros;
        }
        if (Math.abs(offsetMicros - exactMicros) > TOLERANCE_MICROS
            || presentationMicros + offsetMicros < lastMicros - Opus.FRAME_MICROS) {
          offsetMicros = exactMicros;
          newestOffsetMicros = exactMicros;
        }
        lastMicros = presentationMicros + offsetMicros;
        return lastMicros;
      }
    };
  }
}
