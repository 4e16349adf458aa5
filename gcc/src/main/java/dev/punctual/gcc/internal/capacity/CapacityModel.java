package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.CongestionController;
import dev.punctual.gcc.RateLimits;
import dev.punctual.gcc.internal.Feedback;
import dev.punctual.gcc.internal.RateModel;
import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;

/**
 * The default profile. {@link Gauges} measure the path, {@link CongestionResponse} cuts the rate
 * when it is full, {@link ShareEstimate} holds and grows that rate, and every output follows from
 * it, within the {@link Window}.
 */
public final class CapacityModel implements RateModel {
  /** The encoders stay this far under the estimate, so that the queue empties between frames. */
  private static final double HEADROOM = 0.93;

  /** The most that is taken off the target of an encoder that overshoots. */
  private static final double MOST_HEADROOM = 0.75;

  /** A standing queue, or a backlog at the sender, is worked off over about this long. */
  private static final double DRAIN_MICROS = 200_000;

  private static final double MIN_DRAIN_GAIN = 0.4;
  private static final double YIELD_GAIN = 0.6;
  private static final double MIN_TARGET_GAIN = 0.3;

  /** A yield counts from when the source has slowed to this, or has had a second to. */
  private static final double SLOWED = 0.85;

  private static final long SLOWING_MICROS = 1_000_000;
  private static final double PACING_GAIN = 1.03;
  private static final double SEARCH_PACING_GAIN = 1.2;

  /** A backlog hurries once it would take this part of the time that its deadline leaves. */
  private static final double HURRY_FROM_SLACK = 0.12;

  /** From this part of what trains read, growth is slow, until it has proved them wrong. */
  private static final double NEAR_CAPACITY = 0.92;

  /** A source at its lowest rate sends small packets, whose headers may take this much more. */
  private static final double HEADERS_RATE = 48_000;

  /** Until the first feedback, this much of the start rate may leave, at many times that rate. */
  private static final double FIRST_FLIGHT_MICROS = 400_000;

  private static final double FIRST_FLIGHT_GAIN = 24;

  /** Probes go on past the encoders' limit, so that a key frame can leave fast. */
  private static final double MAX_PROBED_OVER_LIMIT = 4;

  /** Past what trains show, the estimate may grow only to this many times what is delivered. */
  private static final double MAX_OVER_DELIVERED = 1.8;

  /** A longer silence proves nothing about the rate, so it earns no growth. */
  private static final double MAX_STEP_MICROS = 100_000;

  /** Jitter makes short trains read low, and the window bounds what a wrong hope costs. */
  private static final double HOPE = 2;

  private static final double MAX_HOPED_RATE = 50_000_000;

  private static final double TRAIN_FROM_BYTES = 2_000;
  private static final double OVER_TYPICAL = 1.15;
  private static final long STALE_TRAINS_MICROS = 500_000;

  private final RateLimits limits;
  private final Gauges gauges = new Gauges();
  private final OwnQueue queue = gauges.queue;
  private final Tolerance tolerance = new Tolerance(gauges);
  private final SourceUsage source = new SourceUsage();
  private final TrainShaper shaper = new TrainShaper();
  private final Trials trials = new Trials();
  private final Hurry hurry = new Hurry();
  private final Margin margin = new Margin();
  private final PaddingBudget padding = new PaddingBudget();
  private final ShareEstimate share;
  private final CongestionResponse response;

  private long nowMicros;
  private long lastFeedbackMicros;
  private long lastTrainMicros;
  private long yieldSinceMicros;
  private double rateBeforeYield;

  /** Starts at the limits' start rate. */
  public CapacityModel(RateLimits limits) {
    this.limits = limits;
    share = new ShareEstimate(limits);
    response = new CongestionResponse(gauges, share, trials, shaper);
  }

  @Override
  public void onSent(SentPacket packet, long inFlightBytes) {
    nowMicros = packet.sentMicros;
    shaper.onSent(packet, pacingRate());
    gauges.onSent(packet);
    padding.onSent(packet, share.rate());
    if (!packet.padding) {
      source.onSent(packet.sizeBytes, nowMicros);
      hurry.onSent(packet.sizeBytes, share.rate(), nowMicros);
    }
    packet.estimate = steadyRate();
    packet.drainGain = drainGain();
    packet.sourceRate = source.steadyRate(share.rate(), nowMicros);
    packet.restrained = packet.leadsTrain && isRestrained();
  }

  /**
   * Whether we send less than the link has carried, or than we are about to, or all but nothing.
   */
  private boolean isRestrained() {
    if (share.ceiling() == 0) {
      return source.fills(share.rate(), nowMicros);
    }
    double sendRate = Math.min(share.rate(), source.recentRate(nowMicros));
    // Where packets leave one by one, each leads a train, and leading one shows nothing.
    boolean inTrains = Units.bytes(sendRate, TrainShaper.TRAIN_MICROS) > TRAIN_FROM_BYTES;
    double mostRate = inTrains ? share.ceiling() : share.restrainedRate();
    return !queue.isDraining()
        && (sendRate <= mostRate || source.isTrickle(share.rate(), nowMicros) || isAtLowest());
  }

  @Override
  public void onFeedback(Feedback feedback) {
    nowMicros = feedback.nowMicros;
    double elapsedMicros =
        isMeasured()
            ? Units.clamp((double) (nowMicros - lastFeedbackMicros), 0, MAX_STEP_MICROS)
            : 0;
    lastFeedbackMicros = nowMicros;
    if (gauges.read(feedback, share.rate())) {
      queue.update(
          tolerance.bearableMicros(share),
          tolerance.slackMicros(),
          gauges.window.lagMicros(),
          hasSlowed(),
          nowMicros);
    }
    // A source at its lowest rate cannot obey, so what it sends then is no overshoot.
    double askedRate = targetRate() > minRate() ? targetRate() : source.recentRate(nowMicros);
    source.onAllowed(allowedRate(0), askedRate, elapsedMicros, nowMicros);
    boolean fills = source.fills(share.rate(), nowMicros);
    if (fills) {
      source.onFilled(nowMicros);
    }
    hurry.onEstimate(share.rate(), source.recentRate(nowMicros), nowMicros);
    if (gauges.marks.isScalable(nowMicros)) {
      shaper.onNoRoom();
    }
    boolean congested = response.respond(margin.usableShare(), fills, nowMicros);
    if (!gauges.delay.isKnown()) {
      return;
    }
    if (congested && isAtLowest()) {
      queue.onNothingToYield();
    }
    if (fills && !queue.isDraining() && !isLossOwed()) {
      share.add(gauges.marks.gain(share.rate()));
    }
    if (!congested) {
      explore(fills, elapsedMicros);
    }
    // A link too thin for the source's lowest rate is not fading, and no margin would help.
    boolean mayHelp = gauges.window.usualRate(nowMicros) > minRate() + HEADERS_RATE;
    double linksDoing = mayHelp ? tolerance.linksDoing(margin.usableShare(), nowMicros) : 0;
    margin.update(tolerance.partOfSlack(), linksDoing, elapsedMicros);
  }

  private boolean hasSlowed() {
    if (!queue.isYielding()) {
      rateBeforeYield = source.steadyRate(share.rate(), nowMicros);
      yieldSinceMicros = nowMicros;
    }
    return source.recentRate(nowMicros) < SLOWED * rateBeforeYield
        || nowMicros - yieldSinceMicros > SLOWING_MICROS;
  }

  private void explore(boolean sourceFills, double elapsedMicros) {
    TrainCapacity trains = gauges.trains;
    if (queue.isBusy() || isNearCapacity()) {
      share.onBusy();
    }
    // Jitter longer than a train stretches it too, so then only a queue bears its reading out.
    boolean credible =
        gauges.delay.jitterMicros() < TrainShaper.TRAIN_MICROS
            || gauges.delay.standingMicros() > queue.busyDelayMicros();
    if (trains.isFresh() && credible) {
      lastTrainMicros = nowMicros;
      // A lone train that jitter squeezed must not leave a quiet source's estimate high for good.
      double likely = Math.max(trains.atLeast(), OVER_TYPICAL * trains.typical());
      boolean quiet = source.isTrickle(share.rate(), nowMicros);
      share.lowerTo(
          Math.min(trains.atMost(), quiet ? likely : Double.POSITIVE_INFINITY),
          source.recentRate(nowMicros) / drainGain());
    }
    if (queue.isDraining() || queue.isYielding() || queue.isTooLong()) {
      return;
    }
    if (!queue.isBusy()) {
      share.onDrained();
    }
    boolean quiet = !sourceFills && (share.ceiling() == 0 || source.isQuiet(nowMicros));
    trials.onCalm(elapsedMicros, !quiet);
    // Overflow that a train's reading explains is no reason to doubt the next one.
    if ((trains.isFresh() || quiet)
        && (!isLossOwed() || (trials.hasMostOfTheLink() && gauges.loss.hasStopped()))) {
      double tried =
          trials.offer(trains.atLeast(), share, gauges.newest.estimate, quiet, nowMicros);
      if (tried > 0) {
        share.raiseTo(tried);
      }
    }
    if (sourceFills && share.rate() < testedRate()) {
      double capacity = share.isSearching() || hasRecentTrain() ? trains.mean() : 0;
      share.grow(elapsedMicros, gauges.window.lagMicros(), capacity, gauges.loss);
    }
  }

  private boolean hasRecentTrain() {
    return nowMicros - lastTrainMicros <= STALE_TRAINS_MICROS;
  }

  private boolean isNearCapacity() {
    double part = source.bias() * allowedRate(0) / Math.max(1, gauges.trains.typical());
    return part > NEAR_CAPACITY && part < OVER_TYPICAL;
  }

  /** The most that the estimate may grow to. Under a margin, frames may be too small for trains. */
  private double testedRate() {
    double usedShare = hasRecentTrain() ? 1 : margin.usableShare();
    return Math.max(
        trials.isDistrusting(nowMicros) ? 0 : gauges.trains.mean(),
        MAX_OVER_DELIVERED * gauges.window.recentRate(nowMicros) / usedShare);
  }

  @Override
  public void onBacklog(long waitingBytes, long deadlineMicros, long nowMicros) {
    this.nowMicros = nowMicros;
    tolerance.onDeadline(deadlineMicros);
    long droppedBytes = source.onBacklog(waitingBytes, nowMicros);
    if (droppedBytes > 2 * Units.FULL_PACKET_BYTES
        && source.isSparse(share.rate(), nowMicros)
        && !gauges.loss.wasHeavyLately(nowMicros)) {
      share.onStarved(droppedBytes, tolerance.slackMicros(), nowMicros);
    }
    if (waitingBytes > 0) {
      padding.onWaiting(share.rate(), nowMicros);
    }
  }

  @Override
  public long paddingWantedMicros(long nowMicros) {
    boolean wanted =
        padding.isDue(nowMicros)
            && mayBurst()
            && share.rate() < MAX_PROBED_OVER_LIMIT * (double) limits.maxBitsPerSecond();
    return wanted ? nowMicros : CongestionController.NEVER_MICROS;
  }

  @Override
  public int paddingBytes() {
    return padding.packetBytes();
  }

  @Override
  public double randomLoss() {
    return gauges.loss.random.fraction();
  }

  @Override
  public double trainBytes() {
    return shaper.trainBytes(steadyRate());
  }

  @Override
  public boolean pacesPadding() {
    return false;
  }

  @Override
  public double targetRate() {
    if (!isMeasured()) {
      return share.rate();
    }
    return Units.clamp(
        allowedRate(source.backlogMicros(share.rate())),
        minRate(),
        (double) limits.maxBitsPerSecond());
  }

  @Override
  public double drainRate() {
    return Math.max(steadyRate(), hurriedRate() / SEARCH_PACING_GAIN);
  }

  private double steadyRate() {
    // Hopeful at first: a block dropped in doubt cannot be taken back a round trip later.
    if (!isMeasured()) {
      return FIRST_FLIGHT_GAIN * share.rate();
    }
    boolean untested = share.ceiling() == 0 && source.usualRate(nowMicros) < share.rate() / 4;
    double hopedRate = Math.min(HOPE * gauges.trains.typical(), gauges.trains.atMost());
    return untested ? Math.max(share.rate(), Math.min(MAX_HOPED_RATE, hopedRate)) : share.rate();
  }

  @Override
  public double pacingRate() {
    double gain = drainGain();
    if (gain == 1) {
      gain = share.isSearching() ? SEARCH_PACING_GAIN : PACING_GAIN;
    }
    double leastRate = minRate() + Math.min(minRate(), HEADERS_RATE);
    return Math.max(leastRate, Math.max(gain * steadyRate(), hurriedRate()));
  }

  /** 0 unless a backlog should hurry, and may. */
  private double hurriedRate() {
    boolean hurries =
        source.waitMicros(share.rate()) > HURRY_FROM_SLACK * tolerance.slackMicros()
            && isMeasured()
            && mayBurst()
            && !queue.isYielding();
    return hurries ? hurry.rate(share.rate(), gauges.trains.mean()) : 0;
  }

  private boolean mayBurst() {
    return !queue.isDraining() && !isLossOwed() && shaper.allowsBursts();
  }

  @Override
  public long windowBytes() {
    return (long)
        (isMeasured()
            ? gauges.window.bytes(drainRate(), queue.thresholdMicros(), isLossOwed())
            : Units.bytes(share.rate(), FIRST_FLIGHT_MICROS) + Window.SPARE_BYTES);
  }

  @Override
  public long queueDelayMicros() {
    return isMeasured()
        ? (long) (queue.foreignMicros() + gauges.predictedQueueMicros(steadyRate(), nowMicros))
        : 0;
  }

  private double allowedRate(double backlogMicros) {
    double headroom = Units.clamp(HEADROOM / source.bias(), MOST_HEADROOM, 1);
    double gain = Math.max(MIN_TARGET_GAIN, drainGain() - backlogMicros / DRAIN_MICROS);
    return headroom * gain * margin.usableShare() * share.rate();
  }

  private double drainGain() {
    double gain = queue.isYielding() ? YIELD_GAIN : 1;
    if (!queue.isDraining() || !isMeasured()) {
      return gain;
    }
    double excessMicros =
        gauges.predictedQueueMicros(share.rate(), nowMicros) - queue.grantedMicros();
    return Units.clamp(1 - excessMicros / DRAIN_MICROS, MIN_DRAIN_GAIN, gain);
  }

  private boolean isAtLowest() {
    return share.rate() < minRate() + Math.min(minRate(), HEADERS_RATE) / 2;
  }

  private boolean isLossOwed() {
    return share.ceiling() > 0 && gauges.loss.isOwed();
  }

  private boolean isMeasured() {
    return gauges.hasMeasured() || (share.ceiling() > 0 && gauges.delay.isKnown());
  }

  private double minRate() {
    return (double) limits.minBitsPerSecond();
  }
}
