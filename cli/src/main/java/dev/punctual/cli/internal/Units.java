package dev.punctual.cli.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Quantities as the command line reads and prints them, the same in every locale. */
public final class Units {
  private static final Pattern QUANTITY = Pattern.compile("(\\d{1,18}(?:\\.\\d*)?|\\.\\d+) ?(.*)");
  private static final long MAX_BITS_PER_SECOND = 100_000_000_000L;
  private static final Duration MAX_DURATION = Duration.ofDays(365);
  private static final Map<String, Long> RATE_UNITS =
      Map.of("", 1L, "k", 1_000L, "m", 1_000_000L, "g", 1_000_000_000L);
  private static final Map<String, Long> NANOS =
      Map.of(
          "us", 1_000L,
          "ms", 1_000_000L,
          "s", 1_000_000_000L,
          "m", 60_000_000_000L,
          "min", 60_000_000_000L,
          "h", 3_600_000_000_000L);
  private static final Map<String, Long> SIZE_UNITS =
      Map.of(
          "B",
          1L,
          "kB",
          1_000L,
          "KB",
          1_000L,
          "MB",
          1_000_000L,
          "KiB",
          1L << 10,
          "MiB",
          1L << 20,
          "GB",
          1_000_000_000L,
          "GiB",
          1L << 30);

  private Units() {}

  /** Reads {@code 150k} or {@code 20M} as bits per second. */
  public static final class Rate implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      String bare = text.replaceFirst("(bit/s|bps|bit)$", "").toLowerCase(Locale.ROOT);
      long rate = scaled(bare, RATE_UNITS);
      if (rate < 1 || rate > MAX_BITS_PER_SECOND) {
        throw expected(text, "a rate in bits per second up to 100G, such as 150k or 20M");
      }
      return rate;
    }
  }

  /** Reads {@code 82500B}, {@code 64kB} or {@code 2MiB} as bytes. */
  public static final class Size implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      long bytes = scaled(text, SIZE_UNITS);
      if (bytes < 0 || bytes > 256 << 20) {
        throw expected(text, "a size up to 256MiB, such as 82500B, 64kB or 2MiB");
      }
      return (int) bytes;
    }
  }

  /** Reads {@code 512MiB} or {@code 2GB} as bytes. */
  public static final class Memory implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      long bytes = scaled(text, SIZE_UNITS);
      if (bytes < 0) {
        throw expected(text, "a size with its unit, such as 512MiB or 2GB");
      }
      return bytes;
    }
  }

  /** Reads {@code 2%} or {@code 0.02} as a fraction. */
  public static final class Share implements ITypeConverter<Double> {
    @Override
    public Double convert(String text) {
      long billionths = scaled(text, Map.of("", 1_000_000_000L, "%", 10_000_000L));
      // A bare 1 could be meant as 1% or as all.
      if (billionths < 0 || billionths > 1_000_000_000L || text.equals("1")) {
        throw expected(text, "a share up to 100%, such as 1% or 0.01");
      }
      return billionths / 1e9;
    }
  }

  /** Reads {@code 300ms} or {@code 2s}. Every {@link Duration} option is read with this. */
  public static Duration duration(String text) {
    long nanos = text.equals("0") ? 0 : scaled(text, NANOS);
    if (nanos < 0 || nanos > MAX_DURATION.toNanos()) {
      throw expected(text, "a duration with its unit (us, ms, s, min or h), such as 300ms or 2s");
    }
    return Duration.ofNanos(nanos);
  }

  /** A rate to three digits, such as {@code 2.50 Mbit/s}. */
  public static String formatRate(double bitsPerSecond) {
    boolean mega = bitsPerSecond >= 999_500;
    double value = bitsPerSecond / (mega ? 1e6 : 1e3);
    int places = value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2;
    return String.format(Locale.ROOT, "%." + places + "f %sbit/s", value, mega ? "M" : "k");
  }

  /** A duration to three digits, such as {@code 20.4 ms} or {@code 2 s}. */
  public static String formatDuration(Duration duration) {
    boolean seconds = duration.compareTo(Duration.ofSeconds(1)) >= 0;
    BigDecimal value = BigDecimal.valueOf(duration.toNanos(), seconds ? 9 : 6);
    return value.round(new MathContext(3)).stripTrailingZeros().toPlainString()
        + (seconds ? " s" : " ms");
  }

  /** The number times its unit, rounded; -1 if the text is not such a quantity. */
  private static long scaled(String text, Map<String, Long> units) {
    Matcher parts = QUANTITY.matcher(text.strip());
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    if (unit == null) {
      return -1;
    }
    return new BigDecimal(parts.group(1))
        .multiply(BigDecimal.valueOf(unit))
        .min(BigDecimal.valueOf(Long.MAX_VALUE))
        .setScale(0, RoundingMode.HALF_UP)
        .longValue();
  }

  static TypeConversionException expected(String text, String what) {
    return new TypeConversionException("'" + text + "' is not " + what);
  }
}
