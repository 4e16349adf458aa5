package dev.punctual.internal.engine.path;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

import dev.punctual.internal.engine.recovery.Recovery;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.engine.recovery.SentPacket;

/** Whether a path is in doubt: an acknowledgement is overdue, or lately was. */
public final class Doubt {
  /** A path that has faltered may well do so again. */
  private static final long PROBATION_MICROS = 1_000_000;

  /** After this long without an answer, it is no longer in doubt but dark. */
  private static final long DARK_MICROS = 1_000_000;

  private final Recovery recovery;
  private final RoundTrip roundTrip;
  private long overdueMicros = NEVER_MICROS;
  private boolean overdue;
  private long probationEndMicros = Long.MIN_VALUE;

  Doubt(Recovery recovery, RoundTrip roundTrip) {
    this.recovery = recovery;
    this.roundTrip = roundTrip;
  }

  /** Looks at what is in flight. The other methods tell how things stood then. */
  public void review(long nowMicros) {
    SentPacket oldest = recovery.inFlightFrom(0);
    overdueMicros =
        oldest == null ? NEVER_MICROS : oldest.sentMicros + roundTrip.probeTimeoutMicros();
    boolean wasOverdue = overdue;
    overdue = nowMicros >= overdueMicros;
    if (wasOverdue && !overdue) {
      probationEndMicros = nowMicros + PROBATION_MICROS;
    }
  }

  /** When it will be overdue, unless it is already or an ACK comes first. */
  public long timerMicros() {
    return overdue ? NEVER_MICROS : overdueMicros;
  }

  public boolean isOverdue() {
    return overdue;
  }

  /** How long the oldest packet in flight has been overdue, or 0. */
  public long overdueForMicros(long nowMicros) {
    return overdue ? nowMicros - overdueMicros : 0;
  }

  boolean isDark(long nowMicros) {
    return overdueForMicros(nowMicros) > DARK_MICROS;
  }

  /** True while it may or may not deliver the next packet. */
  boolean isUncertain(long nowMicros) {
    return overdue ? !isDark(nowMicros) : nowMicros < probationEndMicros;
  }
}
