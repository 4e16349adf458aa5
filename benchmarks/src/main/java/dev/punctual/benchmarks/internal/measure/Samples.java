package dev.punctual.benchmarks.internal.measure;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.Series;

/** Values of one measure, such as one from each round. Any thread may call it. */
public final class Samples {
  private final Series values = new Series();

  public synchronized void add(double value) {
    values.add(values.size(), value);
  }

  /** NaN if there are no values. */
  public synchronized double percentile(double percent) {
    return values.percentile(percent);
  }

  /** The middle value, or the mean of the middle two. */
  public double median() {
    double nudge = 1e-6;
    return (percentile(50 - nudge) + percentile(50 + nudge)) / 2;
  }

  /** The lowest and the highest value, for a table. */
  public String range(int places) {
    return TextTable.decimal(percentile(0), places)
        + " to "
        + TextTable.decimal(percentile(100), places);
  }
}
