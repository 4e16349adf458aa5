package dev.punctual.lab.internal.sweep;

import dev.punctual.cli.internal.TextTable;
import java.time.Duration;
import java.util.Locale;

/** Quantities as a draw's description gives them. */
final class Words {
  private Words() {}

  static String rate(double bitsPerSecond) {
    return bitsPerSecond < 1e6
        ? TextTable.decimal(bitsPerSecond / 1e3, 0) + "k"
        : TextTable.decimal(bitsPerSecond / 1e6, bitsPerSecond < 1e7 ? 2 : 1) + "M";
  }

  static String time(Duration duration) {
    return duration.toMillis() + "ms";
  }

  static String second(double second) {
    return TextTable.decimal(second, 1) + "s";
  }

  static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
