package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.CongestionController;
import dev.punctual.gcc.internal.Units;

/** How much queue a flow bears before it calls the link full, and whose doing a queue is. */
final class Tolerance {
  private static final double MIN_MICROS = 4_000;
  private static final double USUAL_MICROS = 10_000;
  private static final double PER_DEADLINE = 0.1;

  /** A flow may keep about this much in the queue, so thin flows back off last. */
  private static final double OWN_BYTES = 1_400;

  private static final double MAX_OWN_MICROS = 50_000;
  private static final double OWN_WHEN_ALONE = 0.1;
  private static final double PER_NOISE = 1.2;

  /**
   * Noise may have this part of the time that the deadline leaves, and this part is always borne.
   */
  private static final double NOISE_SHARE = 0.5;

  private static final double FADE_HOLDUP_MICROS = 10_000;
  private static final double STEADY_SOURCE = 1.2;

  private final Gauges gauges;
  private double deadlineMicros = (double) CongestionController.NEVER_MICROS;

  Tolerance(Gauges gauges) {
    this.gauges = gauges;
  }

  void onDeadline(long micros) {
    deadlineMicros = (double) micros;
  }

  double slackMicros() {
    return gauges.slackMicros(deadlineMicros);
  }

  /** Tighter deadlines bear less queue. A search bears more, since jitter must not end it early. */
  double bearableMicros(ShareEstimate share) {
    double leastMicros = Units.clamp(PER_DEADLINE * deadlineMicros, MIN_MICROS, USUAL_MICROS);
    double ownMicros =
        Units.clamp(
            Units.micros(OWN_BYTES, share.rate()), 0, Math.min(MAX_OWN_MICROS, slackMicros() / 3));
    double ownPart = OWN_WHEN_ALONE + (1 - OWN_WHEN_ALONE) * gauges.sharing(share.rate());
    double noiseMicros = gauges.delay.noiseMicros();
    double spareMicros = NOISE_SHARE * (slackMicros() - gauges.delay.holdupMicros());
    return Math.max(
        leastMicros * (share.isSearching() ? 2 : 1) + ownPart * ownMicros,
        Units.clamp(spareMicros, NOISE_SHARE * noiseMicros, PER_NOISE * noiseMicros));
  }

  /** Our standing queue, over the time that the deadline leaves for one; 0 if it leaves none. */
  double partOfSlack() {
    double leftMicros = slackMicros() - gauges.queue.foreignMicros();
    return leftMicros > 0 ? gauges.queue.micros() / leftMicros : 0;
  }

  /**
   * From 0 to 1, how surely a queue is a fade: the link delivers in fits, we have it to ourselves,
   * and we were not speeding up.
   */
  double linksDoing(double usableShare, long nowMicros) {
    // On a thin link every large packet holds up the next, and an ACK may time only the second.
    double packetMicros = Units.micros(Units.FULL_PACKET_BYTES, Math.max(1, gauges.trains.mean()));
    double stallMicros = gauges.delay.holdupMicros() - 2 * packetMicros;
    double fits = Units.clamp((stallMicros / FADE_HOLDUP_MICROS - 1) / 2, 0, 1);
    double ourRate = gauges.window.usualRate(nowMicros) / usableShare;
    double alone = Math.min(1, ourRate / Math.max(1, gauges.trains.mean()));
    double steady =
        Math.min(
            1, STEADY_SOURCE * gauges.window.usualRate(nowMicros) / (1 + gauges.newest.sourceRate));
    return fits * alone * alone * steady * steady * steady;
  }
}
