package dev.punctual.internal.engine.path;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;
import static java.util.Objects.requireNonNull;

import dev.punctual.internal.engine.recovery.Recovery;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.engine.recovery.SentPacket;
import org.jspecify.annotations.Nullable;

/**
 * How much a path fades, as radios do: it stalls now and then for a good part of the deadline. Such
 * a path counts for less, so that the others have room for what it holds when it stalls, and what
 * is late on it goes by them too.
 */
public final class Fading {
  /** A stall starts when an ACK is this much later than usual: a lone packet's may wait so long. */
  private static final long STALL_MICROS = 25_000;

  /** A packet on a fading path is late sooner, since there is little time to make up for it. */
  private static final long LATE_MICROS = 10_000;

  // Stalls are measured in deadlines. One alone, however long, is an outage and not yet a habit.
  private static final double LONGEST_STALL = 0.5;
  private static final double HARMLESS_STALLS = 0.3;
  private static final double STALLS_OF_FULL_FADING = 0.8;
  private static final double MOST_STALLS = 3;
  private static final double MEMORY_MICROS = 30_000_000;

  /** A path counts as fading until it has had this long to show otherwise. */
  private static final long UNKNOWN_FOR_MICROS = 2_000_000;

  private final Recovery recovery;
  private final RoundTrip roundTrip;
  private long knownMicros;
  private long reviewedMicros;
  private long stallFromMicros = NEVER_MICROS;
  private long oldestBeforeMicros;
  private double stall;
  private double stalls;
  private double level;
  private long holdupMicros;
  private long lateBelow;

  Fading(Recovery recovery, RoundTrip roundTrip, long nowMicros) {
    this.recovery = recovery;
    this.roundTrip = roundTrip;
    start(nowMicros);
  }

  /** The path carries from now on. */
  public void start(long nowMicros) {
    reviewedMicros = nowMicros;
    knownMicros = nowMicros + UNKNOWN_FOR_MICROS;
  }

  /** When {@link #takeLate} will next have a packet. */
  public long lateMicros() {
    SentPacket next = level > 0 ? recovery.inFlightFrom(lateBelow) : null;
    return next == null ? NEVER_MICROS : next.sentMicros + roundTrip.smoothedMicros() + LATE_MICROS;
  }

  /** The next packet whose acknowledgement would usually have come by now, or null. */
  public @Nullable SentPacket takeLate(long nowMicros) {
    if (nowMicros < lateMicros()) {
      return null;
    }
    SentPacket late = requireNonNull(recovery.inFlightFrom(lateBelow));
    lateBelow = late.number + 1;
    return late;
  }

  boolean isStalled(long nowMicros) {
    return nowMicros > stallFromMicros;
  }

  /** A stall counts only {@code alone}: against one of all paths at once, no reserve helps. */
  void review(long deadlineMicros, boolean alone, long nowMicros) {
    long stalledMicros =
        alone && isStalled(nowMicros) ? nowMicros - Math.max(reviewedMicros, stallFromMicros) : 0;
    double stalled =
        Math.min(stalledMicros / (double) Math.max(1, deadlineMicros), LONGEST_STALL - stall);
    double remembered = Math.max(0, 1 - (nowMicros - reviewedMicros) / MEMORY_MICROS);
    stalls = Math.min(MOST_STALLS, remembered * stalls + stalled);
    reviewedMicros = nowMicros;

    SentPacket oldest = recovery.inFlightFrom(0);
    long oldestMicros = oldest == null ? nowMicros : oldest.sentMicros;
    if (oldestMicros != oldestBeforeMicros) {
      oldestBeforeMicros = oldestMicros;
      // A queue that merely grows keeps the ACKs coming, and is no stall.
      stallFromMicros =
          oldest == null
              ? NEVER_MICROS
              : Math.max(nowMicros, oldestMicros + roundTrip.smoothedMicros()) + STALL_MICROS;
    }
    stall = nowMicros >= stallFromMicros ? stall + stalled : 0;
    holdupMicros = Math.max(0, nowMicros - oldestMicros - roundTrip.minMicros() - LATE_MICROS);
    double shown = (stalls - HARMLESS_STALLS) / (STALLS_OF_FULL_FADING - HARMLESS_STALLS);
    level = nowMicros < knownMicros ? 1 : Math.max(0, Math.min(1, shown));
  }

  /** From 0 for a steady path to 1. */
  double level() {
    return level;
  }

  /** The least that its oldest packet has been held up. The controller hears of that only later. */
  long holdupMicros() {
    return holdupMicros;
  }
}
