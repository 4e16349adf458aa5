package dev.punctual.lab.internal.sweep;

import java.time.Duration;
import java.util.SplittableRandom;

/** The distributions that draws are made from, the same on every JDK. */
record Dice(SplittableRandom random) {
  double uniform(double least, double most) {
    return least + (most - least) * random.nextDouble();
  }

  double logUniform(double least, double most) {
    return least * StrictMath.pow(most / least, random.nextDouble());
  }

  /** A whole number from 1 to {@code most}, log-uniform. */
  int count(int most) {
    return (int) logUniform(1, most + 1);
  }

  boolean chance(double share) {
    return random.nextDouble() < share;
  }

  <T> T oneOf(T[] choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** When something changes: late enough for flows to have settled, and early for a short run. */
  double changeSecond() {
    return Math.round(uniform(40, 100)) / 10.0;
  }

  static Duration millis(double millis) {
    return Duration.ofMillis(Math.round(millis));
  }
}
