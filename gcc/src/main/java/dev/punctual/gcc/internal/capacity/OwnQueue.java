package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;

/**
 * Tells the queue that we should answer for from delay that we cannot help, by experiment: what
 * stays while we yield is not ours. That is the floor. It may be a longer route, jitter or TCP's
 * queue, and we bear more on top of it, which holds our ground beside TCP.
 *
 * <p>Copies of this rule cannot keep a queue up among themselves. Each yields again every few
 * seconds while its floor is raised, and joins in when it sees the queue fall below that floor. So
 * they yield together, and go on until the queue stops falling: until it is empty or someone
 * else's.
 */
final class OwnQueue {
  private static final double GRANTED_PER_FOREIGN = 0.62;

  /** If TCP came first, most of its queue passes for the path, so the grant follows the lag. */
  private static final double GRANTED_PER_LAG = 0.55;

  private static final double HIDDEN_PER_FOREIGN = 4;

  /** TCP's queue falls at each of its losses, and will be back. */
  private static final double FOREIGN_MEMORY_MICROS = 3_000_000;

  private static final double PATIENCE_MICROS = 1_200_000;
  private static final double PATIENCE_LAGS = 2;
  private static final double PATIENCE_PER_FOREIGN = 20;
  private static final double MAX_PATIENCE_MICROS = 5_000_000;
  private static final double SETTLING_MICROS = 250_000;
  private static final double FALL_MICROS = 3_000;

  /** The most of the deadline's slack that a queue may take with our consent. */
  private static final double MOST_OF_SLACK = 0.6;

  private static final double JOIN_MICROS = 15_000;
  private static final double SINKING = 0.005;
  private static final double LEVEL_MICROS = 4_000;
  private static final double DRAINED = 0.7;

  private final DelayGauge delay;
  private double floorMicros = Double.POSITIVE_INFINITY;
  private double bearableMicros;
  private double hiddenGrantMicros;
  private double mostMicros;
  private double foreignLatelyMicros;
  private long lastMicros;
  private long checkedMicros;
  private boolean draining;
  private boolean yielding;

  private double settledMicros = Double.NEGATIVE_INFINITY;
  private double levelMicros;
  private double levelHeldMicros;
  private double troughMicros;
  private long troughSentMicros;

  OwnQueue(DelayGauge delay) {
    this.delay = delay;
  }

  /**
   * Follows the delay gauge.
   *
   * @param bearableMicros the queue that we may stand on a path of our own
   * @param slackMicros what the deadline leaves for queues
   * @param slowed whether the source has obeyed, if we are yielding
   */
  void update(
      double bearableMicros, double slackMicros, double lagMicros, boolean slowed, long nowMicros) {
    hiddenGrantMicros = GRANTED_PER_LAG * lagMicros;
    mostMicros = MOST_OF_SLACK * slackMicros;
    this.bearableMicros = bearableMicros;
    floorMicros = Units.clamp(delay.standingMicros(), delay.baseMicros(), floorMicros);
    double elapsedMicros = Math.min(SETTLING_MICROS, (double) (nowMicros - lastMicros));
    lastMicros = nowMicros;
    if (micros() <= bearableMicros / 2) {
      foreignLatelyMicros +=
          (foreignMicros() - foreignLatelyMicros) * elapsedMicros / FOREIGN_MEMORY_MICROS;
      // A floor above the base may be a full buffer, so it is checked even while it is touched.
      checkedMicros = foreignMicros() <= bearableMicros ? delay.sendingMicros() : checkedMicros;
    }
    watchTheLevel(elapsedMicros);
    if (yielding) {
      watchTheFall(slowed, nowMicros);
    } else if (delay.sendingMicros() - checkedMicros > patienceMicros(lagMicros)
        || floorMicros < settledMicros - JOIN_MICROS - bearableMicros) {
      startYielding(nowMicros);
    }
    // The floor may sink a little at a time, as clocks drift and luckier packets come.
    settledMicros = Math.max(floorMicros, settledMicros - SINKING * elapsedMicros);
    draining = isRising() || (draining && excessMicros() > DRAINED * bearableMicros);
  }

  private void startYielding(long nowMicros) {
    yielding = true;
    troughMicros = delay.standingMicros();
    troughSentMicros = nowMicros;
  }

  private void watchTheLevel(double elapsedMicros) {
    if (Math.abs(floorMicros - levelMicros) > LEVEL_MICROS) {
      levelMicros = floorMicros;
      levelHeldMicros = 0;
    } else if (micros() < LEVEL_MICROS) {
      levelHeldMicros += elapsedMicros;
    }
  }

  /** A full buffer is as level as a route, but it drops packets. */
  void onLoss() {
    levelHeldMicros = 0;
  }

  /** Whether the floor has held so level that it is no queue, but a longer route. */
  boolean isLongerRoute() {
    return levelHeldMicros > PATIENCE_MICROS && foreignMicros() > LEVEL_MICROS;
  }

  /** We are at our lowest rate, so the experiment's answer is known: this queue is not ours. */
  void onNothingToYield() {
    foreignLatelyMicros =
        Math.max(foreignLatelyMicros, delay.standingMicros() - delay.baseMicros());
  }

  /** The delay gauge has taken the floor for its base. */
  void onLongerRoute() {
    foreignLatelyMicros = 0;
  }

  private void watchTheFall(boolean slowed, long nowMicros) {
    if (!slowed) {
      troughSentMicros = nowMicros;
    }
    if (delay.standingMicros() < troughMicros - FALL_MICROS) {
      troughMicros = delay.standingMicros();
      troughSentMicros = Math.max(troughSentMicros, delay.lastSentMicros());
    }
    if (delay.spanSentMicros() - troughSentMicros > SETTLING_MICROS) {
      floorMicros = delay.standingMicros();
      troughMicros = floorMicros;
      troughSentMicros = delay.lastSentMicros();
      settledMicros = floorMicros;
      foreignLatelyMicros = foreignMicros();
      checkedMicros = delay.sendingMicros();
      // There is no ground to hold behind a queue that makes our frames late.
      yielding = foreignMicros() > Math.max(mostMicros, bearableMicros);
    }
  }

  private double patienceMicros(double lagMicros) {
    return Math.min(
        MAX_PATIENCE_MICROS,
        PATIENCE_MICROS + PATIENCE_LAGS * lagMicros + PATIENCE_PER_FOREIGN * foreignLatelyMicros);
  }

  /** Whether too long a queue has stood for two spans, and is not going away by itself. */
  boolean isRising() {
    return isTooLong()
        && delay.earlierMicros() > busyDelayMicros()
        && delay.standingMicros() >= delay.earlierMicros();
  }

  boolean isTooLong() {
    return excessMicros() > bearableMicros;
  }

  /** Whether the link shows signs of being full, which every flow on it sees alike. */
  boolean isBusy() {
    return Math.min(delay.standingMicros(), delay.earlierMicros()) > busyDelayMicros();
  }

  /** The delay above which a packet has met a queue. */
  double busyDelayMicros() {
    return floorMicros + grantedMicros() + bearableMicros / 2;
  }

  /** From a rising queue until most of it has gone. */
  boolean isDraining() {
    return draining;
  }

  /** While the experiment runs. */
  boolean isYielding() {
    return yielding;
  }

  /** The standing queue above the floor. */
  double micros() {
    return delay.standingMicros() - floorMicros;
  }

  /** The same, less what is granted us beside someone else's. */
  double excessMicros() {
    return micros() - grantedMicros();
  }

  double thresholdMicros() {
    return grantedMicros() + bearableMicros;
  }

  double grantedMicros() {
    double onTopMicros =
        Units.clamp(
            HIDDEN_PER_FOREIGN * foreignLatelyMicros,
            GRANTED_PER_FOREIGN * foreignLatelyMicros,
            hiddenGrantMicros);
    double topMicros = Math.min(foreignLatelyMicros + onTopMicros, mostMicros - bearableMicros);
    return Math.max(0, topMicros - foreignMicros());
  }

  double floorMicros() {
    return floorMicros;
  }

  double foreignMicros() {
    return floorMicros - delay.baseMicros();
  }

  void onClockChanged() {
    settledMicros = Double.NEGATIVE_INFINITY;
    yielding = false;
    floorMicros = Double.POSITIVE_INFINITY;
  }
}
