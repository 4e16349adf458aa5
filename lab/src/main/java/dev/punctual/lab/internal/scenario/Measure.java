package dev.punctual.lab.internal.scenario;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.sim.Simulation;
import java.util.function.ToDoubleFunction;

/**
 * A figure of a finished run, and the target that the default profile must meet.
 *
 * @param name what is measured, with its unit
 * @param places the decimals that it is shown with
 */
public record Measure(
    String name, int places, ToDoubleFunction<Simulation> figure, Goal goal, double bound) {
  /** How a figure is compared with its bound. */
  public enum Goal {
    AT_LEAST,
    AT_MOST,

    /** At least the bound times the classic profile's figure for the same seed. */
    TIMES_CLASSIC
  }

  Measure atLeast(double least) {
    return new Measure(name, places, figure, Goal.AT_LEAST, least);
  }

  Measure atMost(double most) {
    return new Measure(name, places, figure, Goal.AT_MOST, most);
  }

  Measure timesClassic(double factor) {
    return new Measure(name, places, figure, Goal.TIMES_CLASSIC, factor);
  }

  static Measure of(String name, int places, ToDoubleFunction<Simulation> figure) {
    return new Measure(name, places, figure, Goal.AT_LEAST, 0);
  }

  /** Whether a figure meets the target. Only {@link Goal#TIMES_CLASSIC} reads the second. */
  public boolean isMetBy(double value, double classicValue) {
    return switch (goal) {
      case AT_LEAST -> value >= bound;
      case AT_MOST -> value <= bound;
      case TIMES_CLASSIC -> value >= bound * classicValue;
    };
  }

  /** The target in words. */
  public String target() {
    return switch (goal) {
      case AT_LEAST -> ">= " + format(bound);
      case AT_MOST -> "<= " + format(bound);
      case TIMES_CLASSIC -> ">= " + TextTable.decimal(bound, 1) + " x classic";
    };
  }

  String format(double value) {
    return Double.isInfinite(value) ? "never" : TextTable.decimal(value, places);
  }
}
