package dev.punctual.internal.loop;

/**
 * How long work that is in no hurry waits for more on a loop. A wake-up, a connection's turn and a
 * packet each cost about the same however little they carry. So the busier the loop, the fewer of
 * them it makes, and on a quiet loop nothing waits. Only the loop calls this.
 */
public final class Gathering {
  /**
   * The wait of a busy loop. With a nap, it is within the delay of ACKs that peers were told of.
   */
  static final long BUSY_MICROS = 20_000;

  /** The wait of a loop that is about to fall behind, which would delay ACKs far more. */
  static final long LONGEST_MICROS = 40_000;

  private static final int QUIET_PERCENT = 8;
  private static final int BUSY_PERCENT = 32;
  private static final int STRAINED_PERCENT = 55;
  private static final int FULL_PERCENT = 70;

  /** A pacer that is woken later than this loses time. */
  private static final long LONGEST_NAP_MICROS = 1_500;

  private static final int NAPS_PER_WAIT = 8;

  /** Each window moves the wait by this part of the way, since waiting lowers the load. */
  private static final int STEPS = 4;

  private long waitMicros;
  private boolean asked;
  private boolean inUse;

  /** The least time between two turns of a connection that gathers. */
  public long waitMicros() {
    asked = true;
    return waitMicros;
  }

  /** How long the loop may sleep without being woken. Zero while no connection gathers. */
  long napMicros() {
    return inUse ? Math.min(waitMicros / NAPS_PER_WAIT, LONGEST_NAP_MICROS) : 0;
  }

  void onWindow(int busyPercent) {
    long wantedMicros =
        ramp(busyPercent, QUIET_PERCENT, BUSY_PERCENT, BUSY_MICROS)
            + ramp(busyPercent, STRAINED_PERCENT, FULL_PERCENT, LONGEST_MICROS - BUSY_MICROS);
    waitMicros = ((STEPS - 1) * waitMicros + wantedMicros) / STEPS;
    inUse = asked;
    asked = false;
  }

  private static long ramp(int percent, int fromPercent, int toPercent, long topMicros) {
    return topMicros
        * Math.max(0, Math.min(percent, toPercent) - fromPercent)
        / (toPercent - fromPercent);
  }
}
