package dev.punctual.cli.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A table for the terminal or a report. The first column is set left, and the others right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(List<String> header) {
    rows.add(List.copyOf(header));
  }

  public TextTable(String... header) {
    this(List.of(header));
  }

  /** A number with a decimal point in every locale, or a dash for NaN. */
  public static String decimal(double value, int places) {
    return Double.isNaN(value) ? "-" : String.format(Locale.ROOT, "%." + places + "f", value);
  }

  /**
   * A fraction as a percentage with one decimal, or a dash for NaN. Less than all is never 100%.
   */
  public static String percent(double fraction) {
    double shown = fraction < 1 ? Math.min(fraction, 0.999) : fraction;
    return Double.isNaN(shown) ? "-" : decimal(100 * shown, 1) + "%";
  }

  public TextTable add(List<String> cells) {
    if (cells.size() != rows.get(0).size()) {
      throw new IllegalArgumentException(cells + " does not fit the header " + rows.get(0));
    }
    rows.add(List.copyOf(cells));
    return this;
  }

  public TextTable add(String... cells) {
    return add(List.of(cells));
  }

  /** The header, then the other rows. */
  public List<List<String>> rows() {
    return List.copyOf(rows);
  }

  /** The rows in aligned columns, each ending its line. */
  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], row.get(column).length());
      }
    }
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int column = 0; column < widths.length; column++) {
        String padding = " ".repeat(widths[column] - row.get(column).length());
        text.append(column == 0 ? row.get(0) + padding : "  " + padding + row.get(column));
      }
      text.append(System.lineSeparator());
    }
    return text.toString();
  }
}
