package dev.punctual.lab.internal.blocks;

import dev.punctual.Delivery;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One block, as a log shows it. What an end cannot know is {@link #UNKNOWN} or null.
 *
 * @param timeMicros when it was handed to the SDK, or by the SDK
 */
public record BlockRow(
    long id, long timeMicros, long sizeBytes, @Nullable Delivery delivery, long crc32) {
  /** A number that is left empty. */
  public static final long UNKNOWN = -1;

  /** The log's first line. */
  public static final String HEADER = "id,time_us,size,priority,deadline_us,crc32,outcome";

  /** The wall clock, as logs show it. */
  static long unixMicros() {
    Instant now = Instant.now();
    return now.getEpochSecond() * 1_000_000 + now.getNano() / 1000;
  }

  /** A number's cell. */
  public static String cell(long value) {
    return value == UNKNOWN ? "" : Long.toString(value);
  }

  /** The line, without its end. */
  public String toCsv(String outcome) {
    long priority = delivery == null ? UNKNOWN : delivery.priority();
    long deadlineMicros =
        delivery == null || delivery.deadline().isEmpty()
            ? UNKNOWN
            : TimeUnit.MICROSECONDS.convert(delivery.deadline().get());
    return String.join(
        ",",
        cell(id),
        cell(timeMicros),
        cell(sizeBytes),
        cell(priority),
        cell(deadlineMicros),
        cell(crc32),
        outcome);
  }
}
