package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;

/**
 * Cuts the estimate when the link is full. The signs are a rising queue, excess loss and ECN marks.
 */
final class CongestionResponse {
  private static final double CUT_PER_PART_OF_LINK = 0.35;
  private static final double LEAST_SHARED_CUT = 0.08;
  private static final double MOST_SHARED_CUT = 0.3;

  /**
   * Arrivals are noisy, so they may cut the rate by no more than the queue's share of this time.
   */
  private static final double CUT_MICROS = 130_000;

  /** With less than this getting through, they are believed outright. */
  private static final double COLLAPSE = 0.4;

  /** Within a round trip of a cut, only a much lower rate is news. */
  private static final double NEWS = 0.8;

  /** A source under this part of the estimate shows nothing of what it could have. */
  private static final double QUIET = 0.25;

  private static final double QUIET_CUT = 0.6;

  private static final double MILD_LOSS_CUT = 0.91;
  private static final double DEEPEST_LOSS_CUT = 0.65;

  /** From this much excess loss up, the rate falls all the way to what got through. */
  private static final double DECISIVE_LOSS = 0.2;

  private static final double DECISIVE_LOSSES = 8;
  private static final double OPENING_LOSSES = 12;
  private static final double MARKED_OVER_USED = 1.1;
  private static final double SAMPLE_MICROS = 100_000;
  private static final double LONGEST_SAMPLE_MICROS = 400_000;
  private static final double SAMPLE_BYTES = 30 * Units.FULL_PACKET_BYTES;

  private final Gauges gauges;
  private final ShareEstimate share;
  private final Trials trials;
  private final TrainShaper shaper;
  private long cutMicros = Long.MIN_VALUE;

  CongestionResponse(Gauges gauges, ShareEstimate share, Trials trials, TrainShaper shaper) {
    this.gauges = gauges;
    this.share = share;
    this.trials = trials;
    this.shaper = shaper;
  }

  /**
   * Returns false if nothing shows that the link is full.
   *
   * @param usableShare the part of the estimate that the source is asked for
   */
  boolean respond(double usableShare, boolean sourceFills, long nowMicros) {
    boolean rising = gauges.delay.isKnown() && gauges.queue.isRising();
    if (rising) {
      answerQueue(usableShare, nowMicros);
      gauges.marks.onLongQueue();
    }
    boolean lossy = gauges.loss.isCongestion() && !isOpeningLoss(sourceFills);
    if (lossy) {
      answerLoss(nowMicros);
    }
    boolean marked = gauges.marks.cut() > 0;
    if (marked) {
      answerMarks(usableShare, nowMicros);
    }
    return rising || lossy || marked;
  }

  private void answerMarks(double usableShare, long nowMicros) {
    // A cut of an estimate that the source is far from using would change nothing.
    double usedRate = Math.max(gauges.window.peakRate(), gauges.newest.sourceRate) / usableShare;
    double rate = Math.min(share.rate(), MARKED_OVER_USED * usedRate);
    share.onCongestion(
        rate * (1 - gauges.marks.cut()), share.rate(), /* unwarned= */ false, nowMicros);
    trials.onCongestion(share.rate(), gauges.trains.mean(), nowMicros);
  }

  private void answerQueue(double usableShare, long nowMicros) {
    Arrivals arrivals = gauges.delay.arrivals;
    int age = sampleAge(gauges.queue.busyDelayMicros());
    double deliveredRate = beforeRandomLoss(arrivals.rateSince(age)) / gauges.newest.drainGain;
    double keptShare = arrivals.keptShareSince(age);
    double estimate = Math.max(share.rate(), gauges.newest.estimate);
    double usedRate = Math.max(deliveredRate, gauges.newest.sourceRate / usableShare);
    boolean quiet = usedRate < QUIET * share.rate();
    usedRate = Math.min(estimate, usedRate);

    boolean answered = gauges.delay.spanSentMicros() <= cutMicros;
    double most = answered ? 1 : 1 - sharedCut();
    boolean believed =
        keptShare < COLLAPSE || (share.isSearching() && arrivals.bytesSince(age) >= SAMPLE_BYTES);
    double sureMicros = gauges.queue.excessMicros() - gauges.delay.noiseMicros() / 2;
    double least = believed ? 0 : Math.min(most, Math.max(keptShare, 1 - sureMicros / CUT_MICROS));
    double rate = Units.clamp(deliveredRate, least * usedRate, most * usedRate);

    if (quiet) {
      rate = share.rate() * (answered ? 1 : QUIET_CUT);
    }

    boolean deep = rate < NEWS * share.rate();
    if (deep) {
      gauges.loss.onAnswered(nowMicros);
    }
    if (rate < QUIET * gauges.window.usualRate(nowMicros)) {
      gauges.loss.onLinkFell(nowMicros);
    }
    if (deep || !answered) {
      cutMicros = nowMicros;
      double earlierRate = quiet ? share.rate() : Math.min(share.rate(), gauges.window.peakRate());
      share.onCongestion(rate, earlierRate, /* unwarned= */ false, nowMicros);
      if (quiet) {
        share.onPassingQueue();
      } else {
        trials.onCongestion(share.rate(), gauges.trains.mean(), nowMicros);
      }
    }
  }

  /** A flow that shares the link leaves room for the others, and the more, the larger it is. */
  private double sharedCut() {
    double cut = CUT_PER_PART_OF_LINK * gauges.partOfLink(share.rate());
    return gauges.sharing(share.rate()) * Units.clamp(cut, LEAST_SHARED_CUT, MOST_SHARED_CUT);
  }

  /** Loss that stays mild while the rate first multiplies cannot be of that rate's making. */
  private boolean isOpeningLoss(boolean sourceFills) {
    ExcessLoss loss = gauges.loss;
    return share.ceiling() == 0
        && sourceFills
        && !gauges.queue.isDraining()
        && (loss.runFraction() < DECISIVE_LOSS || loss.runLosses() < OPENING_LOSSES);
  }

  private void answerLoss(long nowMicros) {
    ExcessLoss loss = gauges.loss;
    if (!gauges.queue.isDraining() && !loss.isHeavy()) {
      shaper.onOverflow(share.rate());
    }
    boolean queued =
        gauges.delay.isKnown() && gauges.delay.latestMicros() > gauges.queue.busyDelayMicros();
    int age = sampleAge(queued ? gauges.queue.busyDelayMicros() : Double.NEGATIVE_INFINITY);
    double sentRate = Units.clamp(gauges.newest.estimate, 1, share.rate());
    double mildRate = MILD_LOSS_CUT * sentRate;
    double deliveredRate = beforeRandomLoss(gauges.delay.arrivals.rateSince(age));
    double excess = 1 - beforeRandomLoss(1 - loss.runFraction());
    double belief =
        Units.clamp(excess / DECISIVE_LOSS, 0, 1) * Math.min(1, loss.runLosses() / DECISIVE_LOSSES);
    double rate = mildRate * Math.pow(Math.min(1, deliveredRate / mildRate), belief);
    if (loss.isHeavy()) {
      rate = Math.min(rate, DEEPEST_LOSS_CUT * sentRate);
    }
    if (!queued) {
      // With no queue behind them, arrivals show only what the source happened to send.
      rate = Math.max(rate, DEEPEST_LOSS_CUT * sentRate);
    }
    double earlierRate = gauges.window.usualRate(nowMicros);
    if (share.ceiling() == 0) {
      // The first search could not have known where to stop.
      loss.onLinkFell(nowMicros);
    }
    share.onCongestion(rate, earlierRate, !gauges.metForeignQueue(), nowMicros);
    trials.onCongestion(share.rate(), gauges.trains.mean(), nowMicros);
    loss.onAnswered(nowMicros);
  }

  /** How far back to measure: until there is enough, but only while packets were delayed. */
  private int sampleAge(double queuedAboveMicros) {
    Arrivals arrivals = gauges.delay.arrivals;
    double spanMicros = gauges.delay.spanMicros();
    int oldest = Math.min(arrivals.size() - 1, arrivals.ageBefore(0, LONGEST_SAMPLE_MICROS));
    int enough = arrivals.ageBefore(0, Math.max(SAMPLE_MICROS, 2 * spanMicros));
    int age = Math.max(0, Math.min(oldest, arrivals.ageBefore(0, spanMicros)));
    while (age < oldest
        && (age < enough || arrivals.bytesSince(age) < SAMPLE_BYTES)
        && arrivals.lowestDelayMicros(age, age + 1) > queuedAboveMicros) {
      age++;
    }
    return age;
  }

  private double beforeRandomLoss(double arrived) {
    return arrived / (1 - gauges.loss.random.fraction());
  }
}
