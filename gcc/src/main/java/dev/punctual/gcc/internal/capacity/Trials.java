package dev.punctual.gcc.internal.capacity;

/**
 * Decides what a train's reading is worth. It is only a hint: behind a token bucket or a policer it
 * reads the line, and on a shared link it reads everyone's part. So it earns a trial, and if
 * congestion ends the trial with nothing gained, such readings are not believed for a while.
 */
final class Trials {
  /** A hint must beat the estimate by this much. So must a trial, to count as a gain. */
  private static final double EVIDENCE = 1.15;

  /** A trial that ends this far under where it began met a link that fell, and proves nothing. */
  private static final double LINK_FELL = 0.25;

  private static final double MAX_JUMP = 8;
  private static final double TRIAL_MICROS = 1_500_000;
  private static final long MIN_DISTRUST_MICROS = 3_000_000;
  private static final long DISTRUST_GROWTH = 10;
  private static final long MAX_DISTRUST_MICROS = 60_000_000;

  /** With less of the link than this, a busy flow would only jump into the others' parts. */
  private static final double MOST_OF_THE_LINK = 0.7;

  private static final double PORTION_SMOOTHING = 0.5;
  private static final double PORTION_MEMORY_MICROS = 15_000_000;

  /** How much of the capacity that trains show has been ours when the link was full. */
  private double portion = 1;

  private double leftMicros;
  private double rateBefore;
  private double triedCapacity;
  private double disprovedCapacity;
  private long distrustMicros;
  private long distrustUntilMicros = Long.MIN_VALUE;

  /**
   * The rate to try for a capacity that trains have proved, or 0.
   *
   * @param quiet whether the source leaves part of its target unused
   */
  double offer(
      double capacity, ShareEstimate share, double rateWhenSent, boolean quiet, long nowMicros) {
    double rate = Math.min(portion * capacity, MAX_JUMP * rateWhenSent);
    if ((isDistrusting(nowMicros) && capacity < 2 * disprovedCapacity)
        || !(quiet || hasMostOfTheLink())
        || rate <= share.rate() * (share.isSearching() ? 1 : EVIDENCE)) {
      return 0;
    }
    if (leftMicros <= 0) {
      leftMicros = TRIAL_MICROS;
      rateBefore = share.rate();
      triedCapacity = 0;
    }
    triedCapacity = Math.max(triedCapacity, capacity);
    return rate;
  }

  /**
   * A source that leaves room never fills the link, so what its portion was slowly stops counting.
   */
  void onCalm(double elapsedMicros, boolean sourceFills) {
    leftMicros -= elapsedMicros;
    portion += sourceFills ? 0 : (1 - portion) * elapsedMicros / PORTION_MEMORY_MICROS;
  }

  /** Takes the rate that a full link left us, and what trains read then. */
  void onCongestion(double rate, double capacity, long nowMicros) {
    if (leftMicros > 0 && rate < EVIDENCE * rateBefore && rate > LINK_FELL * rateBefore) {
      disprovedCapacity = triedCapacity;
      boolean again = nowMicros < distrustUntilMicros + MAX_DISTRUST_MICROS;
      distrustMicros =
          again
              ? Math.min(MAX_DISTRUST_MICROS, DISTRUST_GROWTH * distrustMicros)
              : MIN_DISTRUST_MICROS;
      distrustUntilMicros = nowMicros + distrustMicros;
    }
    leftMicros = 0;
    if (capacity > 0) {
      portion += PORTION_SMOOTHING * (Math.min(1, rate / capacity) - portion);
    }
  }

  boolean hasMostOfTheLink() {
    return portion > MOST_OF_THE_LINK;
  }

  boolean isDistrusting(long nowMicros) {
    return nowMicros < distrustUntilMicros;
  }
}
