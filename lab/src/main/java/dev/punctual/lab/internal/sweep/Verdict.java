package dev.punctual.lab.internal.sweep;

import dev.punctual.cli.internal.TextTable;

/** How one draw stands against one check that applies to it. */
public record Verdict(Check check, double value, double bound) {
  /** How far past its bound the value is; negative if there is room to spare. */
  public double excess() {
    return check.boundedAbove() ? value - bound : bound - value;
  }

  /** A value that is on its bound but for rounding holds. */
  public boolean holds() {
    return excess() <= 1e-9;
  }

  @Override
  public String toString() {
    return "%s: %s (%s %s)"
        .formatted(
            check.figure(),
            TextTable.decimal(value, 3),
            check.boundedAbove() ? "at most" : "at least",
            TextTable.decimal(bound, 2));
  }
}
