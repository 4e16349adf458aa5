package dev.punctual.lab.internal.sim;

import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Seeds;
import java.util.SplittableRandom;

/** The spans in which an overloaded host does not run: of one length, at random times. */
final class HostStalls {
  static final HostStalls NONE = new HostStalls(0, 0, new SplittableRandom(0));

  private final long lengthMicros;
  private final long meanGapMicros;
  private final SplittableRandom random;
  private long fromMicros;

  HostStalls(long lengthMicros, long meanGapMicros, SplittableRandom random) {
    this.lengthMicros = lengthMicros;
    this.meanGapMicros = meanGapMicros;
    this.random = random;
    fromMicros = lengthMicros == 0 ? Micros.NEVER : drawGapMicros();
  }

  /** When the host next runs: now, or at the end of the stall. Times never go back. */
  long resumeMicros(long nowMicros) {
    while (nowMicros >= fromMicros + lengthMicros) {
      fromMicros += lengthMicros + drawGapMicros();
    }
    return nowMicros < fromMicros ? nowMicros : fromMicros + lengthMicros;
  }

  private long drawGapMicros() {
    return 1 + Math.round(Seeds.exponential(random) * meanGapMicros);
  }
}
