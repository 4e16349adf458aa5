package dev.punctual.internal.media;

/** The least of the last one to two seconds of samples. Time without samples does not age it. */
final class RecentMinimum {
  private static final long SLOT_MICROS = 1_000_000;
  private static final long NONE = Long.MAX_VALUE;

  private long earlier = NONE;
  private long latest = NONE;
  private long slotEndMicros = Long.MIN_VALUE;

  /** Takes a sample; true if it starts a new second. */
  boolean add(long sample, long nowMicros) {
    boolean startsSlot = nowMicros >= slotEndMicros;
    if (startsSlot) {
      slotEndMicros = nowMicros + SLOT_MICROS;
      earlier = latest;
      latest = NONE;
    }
    latest = Math.min(latest, sample);
    return startsSlot;
  }

  boolean isEmpty() {
    return latest == NONE;
  }

  long get() {
    return Math.min(earlier, latest);
  }

  /** The least of the last whole second, which a slow fall has not yet pulled down. */
  long settled() {
    return earlier == NONE ? latest : earlier;
  }
}
