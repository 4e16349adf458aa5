package dev.punctual.linux.internal;

import dev.punctual.internal.loop.Clock;
import java.time.Instant;

/**
 * Puts the kernel's timestamps, which are Unix time, on the SDK's {@link Clock}. Linux slews both
 * clocks alike, so the offset changes only when the time is set.
 */
final class KernelClock {
  private static final long ROUNDING_MICROS = 1;

  private long offsetMicros;
  private long readMicros;

  /** Call it after each read, and before converting that read's timestamps. */
  void update() {
    long beforeMicros = Clock.nowMicros();
    Instant unix = Instant.now();
    update(beforeMicros, micros(unix.getEpochSecond(), unix.getNano()), Clock.nowMicros());
  }

  /** Moves the offset only as far as a reading proves, so that a pause within one does no harm. */
  void update(long beforeMicros, long unixMicros, long afterMicros) {
    offsetMicros = Math.max(offsetMicros, unixMicros - afterMicros - ROUNDING_MICROS);
    offsetMicros = Math.min(offsetMicros, unixMicros - beforeMicros + ROUNDING_MICROS);
    readMicros = beforeMicros;
  }

  /** When the latest read ended. */
  long readMicros() {
    return readMicros;
  }

  long toMicros(long unixSeconds, long nanos) {
    return Math.min(micros(unixSeconds, nanos) - offsetMicros, readMicros);
  }

  private static long micros(long seconds, long nanos) {
    return seconds * 1_000_000 + nanos / 1000;
  }
}
