package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;

/**
 * Keeps the encoders under the estimate on links that fade, as radios do. No feedback is quick
 * enough for the next fade; only spare capacity gets frames through it on time.
 *
 * <p>Each fade weighs by how long it kept the queue near the deadline, so a deadline with time to
 * spare costs no rate.
 */
final class Margin {
  private static final double MEMORY_MICROS = 20_000_000;
  private static final double NEAR_DEADLINE = 0.2;

  /** This long at the deadline is a weight of 1, and no fade weighs more. */
  private static final double FULL_FADE_MICROS = 110_000;

  private static final double BETWEEN_FADES_MICROS = 2_000_000;
  private static final double FREE_WEIGHT = 0.05;

  private static final double MIN_USABLE = 0.4;

  private double weight;
  private double fadeWeight;

  /**
   * Takes the present queue.
   *
   * @param partOfSlack the queue over the time that the deadline leaves for one
   * @param linksDoing from 0 to 1, how surely the link made that queue, and not a sender
   */
  void update(double partOfSlack, double linksDoing, double elapsedMicros) {
    double nearness = Units.clamp((partOfSlack - NEAR_DEADLINE) / (1 - NEAR_DEADLINE), 0, 1);
    double added =
        Math.min(1 - fadeWeight, linksDoing * nearness * elapsedMicros / FULL_FADE_MICROS);
    fadeWeight = Math.max(0, fadeWeight + added - elapsedMicros / BETWEEN_FADES_MICROS);
    weight = Math.min(1 / MIN_USABLE, weight + added - weight * elapsedMicros / MEMORY_MICROS);
  }

  /** The part of the estimate that the encoders should use. */
  double usableShare() {
    return Math.max(MIN_USABLE, 1 / (1 + Math.max(0, weight - FREE_WEIGHT)));
  }
}
