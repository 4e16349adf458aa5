package dev.punctual.lab.internal.sim;

import dev.punctual.lab.internal.Micros;
import java.time.Duration;

/**
 * The clocks of one end.
 *
 * @param originMicros what its monotonic clock reads at virtual time 0
 * @param unixOffsetMicros how far its wall clock is ahead of the true time
 * @param driftPpm how much faster than virtual time both run, in parts per million
 */
public record HostClock(long originMicros, long unixOffsetMicros, double driftPpm) {
  private static final long UNIX_MICROS_AT_START = 1_750_000_000_000_000L;

  /** A clock that is right, with a monotonic origin of its own as on a real host. */
  public static HostClock from(long originMicros) {
    return new HostClock(originMicros, 0, 0);
  }

  /** Both clocks moved ahead, or back if the offset is negative. */
  public HostClock ahead(Duration offset) {
    long micros = Micros.of(offset);
    return new HostClock(originMicros + micros, unixOffsetMicros + micros, driftPpm);
  }

  public HostClock drifting(double ppm) {
    return new HostClock(originMicros, unixOffsetMicros, ppm);
  }

  /** The monotonic clock's reading at a virtual time. */
  public long read(long virtualMicros) {
    if (driftPpm == 0) {
      return originMicros + virtualMicros;
    }
    return originMicros + virtualMicros + (long) Math.floor(virtualMicros * driftPpm / 1e6);
  }

  long readUnix(long virtualMicros) {
    return UNIX_MICROS_AT_START + unixOffsetMicros + read(virtualMicros) - originMicros;
  }

  /** The virtual time at which the monotonic clock has reached a reading. */
  public long toVirtual(long readingMicros) {
    if (readingMicros >= Micros.NEVER) {
      return Micros.NEVER;
    }
    long virtualMicros = (long) ((readingMicros - originMicros) / (1 + driftPpm / 1e6));
    return read(virtualMicros) >= readingMicros ? virtualMicros : virtualMicros + 1;
  }
}
