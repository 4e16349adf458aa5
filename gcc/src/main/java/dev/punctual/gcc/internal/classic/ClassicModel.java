package dev.punctual.gcc.internal.classic;

import dev.punctual.gcc.CongestionController;
import dev.punctual.gcc.RateLimits;
import dev.punctual.gcc.internal.Feedback;
import dev.punctual.gcc.internal.RateModel;
import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;
import dev.punctual.gcc.internal.WindowedMinimum;

/** GCC as WebRTC describes it: the lesser of a delay-based and a loss-based rate, with probes. */
public final class ClassicModel implements RateModel {
  private static final double PACING_GAIN = 2.5;

  /** A source that ignores the target may run this far ahead of it, then is held to it. */
  private static final long MAX_LEAD_MICROS = 500_000;

  private static final long BASE_WINDOW_MICROS = 30_000_000;
  private static final long IDLE_MICROS = 500_000;

  private final RateLimits limits;
  private final SendGroups groups = new SendGroups();
  private final Trendline trendline = new Trendline();
  private final OveruseDetector detector = new OveruseDetector();
  private final AckedRate ackedRate = new AckedRate();
  private final Aimd aimd;
  private final LossBound lossBound = new LossBound();
  private final Probes probes = new Probes();
  private final ProbePlanner planner;
  private final AppLimitedDetector appLimited = new AppLimitedDetector();
  private final WindowPushback pushback = new WindowPushback();
  private final WindowedMinimum baseDelay = new WindowedMinimum();
  private final WindowedMinimum minRoundTrip = new WindowedMinimum();

  private long queueDelayMicros;
  private long inFlightBytes;
  private long lastSentMicros;
  private double leadBytes;
  private long activeUntilMicros = Long.MIN_VALUE;

  /** Starts at the limits' start rate. */
  public ClassicModel(RateLimits limits) {
    this.limits = limits;
    aimd = new Aimd(limits);
    planner = new ProbePlanner(probes, limits);
  }

  @Override
  public void onSent(SentPacket packet, long inFlightBytes) {
    long nowMicros = packet.sentMicros;
    this.inFlightBytes = inFlightBytes;
    probes.onSent(packet);
    planner.onSent(nowMicros);
    if (packet.padding) {
      return;
    }
    double allowedBytes = Units.bytes(estimate(), (double) Math.max(0, nowMicros - lastSentMicros));
    leadBytes = Math.max(0, leadBytes - allowedBytes) + packet.sizeBytes;
    lastSentMicros = nowMicros;
    boolean wasLimited = appLimited.isLimited();
    appLimited.onSent(packet.sizeBytes, estimate(), nowMicros);
    if (wasLimited && !appLimited.isLimited()) {
      ackedRate.expectChange();
    }
  }

  @Override
  public void onFeedback(Feedback feedback) {
    long nowMicros = feedback.nowMicros;
    long roundTripMicros = feedback.roundTripMicros;
    inFlightBytes = feedback.inFlightBytes;
    double previousRate = estimate();
    if (!feedback.acked.isEmpty()) {
      minRoundTrip.add((double) roundTripMicros, BASE_WINDOW_MICROS, nowMicros);
      double probedRate = readArrivals(feedback);
      Usage usage = feedback.markedPackets > 0 ? Usage.OVERUSE : detector.usage();
      if (probedRate > 0 && usage != Usage.OVERUSE) {
        // A probe that met a passing queue must not undercut what is getting through.
        aimd.set(Math.max(probedRate, Math.min(aimd.rate(), Aimd.BACK_OFF * ackedRate.rate())));
        ackedRate.raiseTo(probedRate);
        lossBound.lift();
      } else {
        aimd.update(usage, ackedRate.rate(), roundTripMicros, nowMicros);
      }
    }
    lossBound.update(
        feedback.acked.size(), feedback.lost.size(), aimd.rate(), roundTripMicros, nowMicros);
    planner.update(previousRate, estimate(), appLimited.isLimited(), detector.usage(), nowMicros);
  }

  /** Feeds the delay stages, and returns the rate that a probe has shown, or 0. */
  private double readArrivals(Feedback feedback) {
    if (feedback.clockChanged) {
      groups.clear();
      baseDelay.clear();
    }
    double probedRate = 0;
    long ackedBytes = 0;
    for (int i = 0; i < feedback.acked.size(); i++) {
      SentPacket packet = feedback.acked.get(i);
      ackedBytes += packet.sizeBytes;
      double shownRate = probes.onAcked(packet);
      probedRate = shownRate > 0 ? shownRate : probedRate;
      if (packet.timed) {
        baseDelay.add((double) packet.delayMicros(), BASE_WINDOW_MICROS, feedback.nowMicros);
        queueDelayMicros = packet.delayMicros() - (long) baseDelay.get();
        if (groups.add(packet.sentMicros, packet.arrivalMicros)) {
          trendline.add(groups.sendGapMicros(), groups.arrivalGapMicros());
          detector.add(trendline.trend(), groups.sendGapMicros());
        }
      }
    }
    ackedRate.add(ackedBytes, feedback.nowMicros);
    return probedRate;
  }

  @Override
  public void onBacklog(long waitingBytes, long deadlineMicros, long nowMicros) {
    if (waitingBytes > 0) {
      activeUntilMicros = nowMicros + IDLE_MICROS;
    }
    pushback.update(inFlightBytes + waitingBytes, windowBytes(), nowMicros);
  }

  @Override
  public long paddingWantedMicros(long nowMicros) {
    return probes.sendingRate() > 0 && nowMicros < activeUntilMicros
        ? nowMicros
        : CongestionController.NEVER_MICROS;
  }

  @Override
  public double trainBytes() {
    return 0;
  }

  @Override
  public boolean pacesPadding() {
    return true;
  }

  @Override
  public double targetRate() {
    return Math.max((double) limits.minBitsPerSecond(), estimate() * pushback.share());
  }

  @Override
  public double drainRate() {
    return estimate();
  }

  @Override
  public double pacingRate() {
    double probeRate = probes.sendingRate();
    if (probeRate > 0) {
      return probeRate;
    }
    return estimate() * (leadBytes > Units.bytes(estimate(), MAX_LEAD_MICROS) ? 1 : PACING_GAIN);
  }

  @Override
  public long windowBytes() {
    // Until a round trip is known, the window assumes a long one.
    double roundTripMicros = minRoundTrip.isEmpty() ? 1e6 : minRoundTrip.get();
    return WindowPushback.windowBytes(estimate(), roundTripMicros);
  }

  @Override
  public long queueDelayMicros() {
    return queueDelayMicros;
  }

  private double estimate() {
    return Math.max((double) limits.minBitsPerSecond(), Math.min(aimd.rate(), lossBound.rate()));
  }
}
