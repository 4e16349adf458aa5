package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.RateLimits;
import dev.punctual.gcc.internal.Units;

/**
 * The rate that this flow can have: GCC's decrease to what got through, and an additive increase.
 *
 * <p>The step grows exponentially with the time since the link was last busy. All flows on a link
 * agree on that time, so they add the same amount and converge, whatever the link's size and
 * however many they are. At the start and on a trial, the rate searches instead: it grows with each
 * round trip, until the next congestion.
 */
final class ShareEstimate {
  private static final double STEP_PER_SECOND = 18_000;
  private static final double STEP_E_FOLD_MICROS = 1_400_000;
  private static final double CREEP_PER_SECOND = 0.01;

  /** The most growth in a second. A queue warns early and cheaply, and loss does neither. */
  private static final double MOST_GROWTH_AFTER_QUEUE = 0.28;

  private static final double MOST_GROWTH_AFTER_LOSS = 0.16;

  /** After this long without a sign of congestion, the link has changed, and those bounds lift. */
  private static final double CHANGED_MICROS = 4_000_000;

  private static final double BUSY_CALM_MICROS = 300_000;
  private static final double BUSY_GROWTH = 0.6;
  private static final double SEARCH_PER_LAG = 0.5;
  private static final double CAREFUL_SEARCH_PER_LAG = 0.12;
  private static final double DETECTION_MICROS = 50_000;

  /** Cut this far, by a stall or a burst of loss, the rate hurries back to nearly what it had. */
  private static final double DEEP_CUT = 0.5;

  private static final double RETURN_SHARE = 0.92;
  private static final double LEAST_RETURN_SPEED = 0.1;

  private static final double EPISODE_GAP_MICROS = 800_000;

  /** Under this part of what was lately delivered, the link is known to have room for us. */
  private static final double RESTRAINED_SHARE = 0.9;

  private static final double CARRIED_MEMORY_MICROS = 8_000_000;
  private static final double OVER_TRAINS = 1.5;
  private static final long STARVING_MICROS = 1_500_000;

  private final RateLimits limits;
  private double rate;
  private boolean searching = true;
  private boolean lossy;
  private boolean returned;
  private boolean passing;
  private double calmMicros;

  /** The rate that the last congestion left, or 0 before the first. */
  private double ceiling;

  /** What was being delivered before the last run of congestions. */
  private double rateBeforeEpisode;

  private double carriedRate;
  private long congestionMicros;
  private long raiseUnsentFromMicros = Long.MIN_VALUE;

  ShareEstimate(RateLimits limits) {
    this.limits = limits;
    rate = (double) limits.startBitsPerSecond();
  }

  /**
   * Takes the rate that a full link leaves us.
   *
   * @param earlierRate what was being delivered until now
   * @param unwarned whether loss told of it, and no queue of someone else's
   */
  void onCongestion(double leftRate, double earlierRate, boolean unwarned, long nowMicros) {
    if (calmMicros > EPISODE_GAP_MICROS
        || earlierRate > rateBeforeEpisode
        || (returned && !unwarned)) {
      rateBeforeEpisode = earlierRate;
    } else if (returned) {
      rateBeforeEpisode = (rateBeforeEpisode + earlierRate) / 2;
    }
    carriedRate *= exp((congestionMicros - nowMicros) / CARRIED_MEMORY_MICROS);
    carriedRate = Math.max(carriedRate, Math.min(rate, earlierRate));
    congestionMicros = nowMicros;
    returned = false;
    passing = false;

    lossy = unwarned || (lossy && calmMicros < EPISODE_GAP_MICROS);
    calmMicros = 0;
    searching = false;
    raiseUnsentFromMicros = nowMicros + STARVING_MICROS;
    set(Math.min(rate, leftRate));
    ceiling = rate;
  }

  /** The last cut left the source all that it was using, so it holds only while the queue does. */
  void onPassingQueue() {
    passing = true;
  }

  /** The queue has gone. */
  void onDrained() {
    if (passing) {
      passing = false;
      set(rateBeforeEpisode);
    }
  }

  /** The link is near full, so the step goes back to a small one. */
  void onBusy() {
    calmMicros = Math.min(calmMicros, BUSY_CALM_MICROS);
  }

  void add(double moreRate) {
    set(rate + moreRate);
  }

  /** Starts a trial of a rate. */
  void raiseTo(double triedRate) {
    searching = true;
    set(triedRate);
  }

  /** Takes a capacity that trains have ruled out. Near the rate in use, the queue knows better. */
  void lowerTo(double mostCapacity, double sendRate) {
    set(Math.min(rate, Math.max(mostCapacity, OVER_TRAINS * sendRate)));
  }

  /** The source drops its blocks unsent, so nothing would ever show that the link has recovered. */
  void onStarved(long droppedBytes, double slackMicros, long nowMicros) {
    if (nowMicros >= raiseUnsentFromMicros) {
      raiseUnsentFromMicros = nowMicros + STARVING_MICROS / 3;
      double knownRate = Math.max((double) limits.startBitsPerSecond(), rateBeforeEpisode);
      double neededRate =
          2 * Math.max(rate, Units.bitsPerSecond((double) droppedBytes, slackMicros));
      set(Units.clamp(neededRate, rate, knownRate));
    }
  }

  /**
   * Grows the rate, because the source uses it and no queue stands.
   *
   * @param capacity what trains read, or 0
   */
  void grow(double elapsedMicros, double lagMicros, double capacity, ExcessLoss loss) {
    calmMicros += elapsedMicros;
    boolean hasRoom =
        capacity == 0 || rate < (searching ? 1 : RETURN_SHARE * RETURN_SHARE) * capacity;
    double lags = elapsedMicros / (lagMicros + DETECTION_MICROS);
    if (ceiling > 0 && (loss.isOwed() || loss.isHeavy())) {
      searching = false;
    }
    if (loss.allowedGrowth() < BUSY_GROWTH) {
      onBusy();
    }
    double growth =
        loss.allowedGrowth()
            * Math.min(stepPerSecond() * elapsedMicros / 1e6, CAREFUL_SEARCH_PER_LAG * lags);
    if (searching) {
      // Jitter makes trains read low, so the search goes on past them, but with care.
      growth = lags * (ceiling == 0 && hasRoom ? SEARCH_PER_LAG : CAREFUL_SEARCH_PER_LAG);
    } else if (hasRoom
        && isReturning()
        && (lossy || calmMicros > BUSY_CALM_MICROS / 2)
        && loss.hasStopped()) {
      double shortfall = Math.max(LEAST_RETURN_SPEED, 1 - rate / rateBeforeEpisode);
      growth = Math.max(growth, SEARCH_PER_LAG * lags * shortfall);
      returned = true;
      // Far past the last congestion and no queue: the link is back, and trains may read it low.
      searching = !lossy && rate * DEEP_CUT > ceiling;
    }
    set(rate * (1 + growth));
  }

  private boolean isReturning() {
    return ceiling < DEEP_CUT * rateBeforeEpisode && rate < RETURN_SHARE * rateBeforeEpisode;
  }

  /** As a share of the rate. */
  private double stepPerSecond() {
    double step = STEP_PER_SECOND * exp(calmMicros / STEP_E_FOLD_MICROS);
    double lifted = exp(Math.max(0, calmMicros - CHANGED_MICROS) / (2 * STEP_E_FOLD_MICROS));
    double most = lossy ? MOST_GROWTH_AFTER_LOSS : MOST_GROWTH_AFTER_QUEUE;
    return Math.min(CREEP_PER_SECOND + step / rate, most * lifted);
  }

  /** The rate under which a loss is unlikely to be of our making. */
  double restrainedRate() {
    return RESTRAINED_SHARE * carriedRate;
  }

  double rate() {
    return rate;
  }

  double ceiling() {
    return ceiling;
  }

  boolean isSearching() {
    return searching;
  }

  private void set(double newRate) {
    // Above the encoders' limit, the estimate still serves key frames and backlogs.
    rate =
        Units.clamp(
            newRate,
            (double) limits.minBitsPerSecond(),
            (double) RateLimits.CEILING_BITS_PER_SECOND);
  }

  private static double exp(double power) {
    return Math.exp(Math.min(30, power));
  }
}
