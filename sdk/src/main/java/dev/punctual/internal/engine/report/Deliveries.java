package dev.punctual.internal.engine.report;

import dev.punctual.Delivery;
import dev.punctual.dtp.internal.frame.BlockInfo;
import java.time.Duration;

/** Converts between a {@link Delivery} and the numbers that DTP keeps. */
public final class Deliveries {
  private static final long LONGEST_DEADLINE_MICROS = micros(Delivery.LONGEST_DEADLINE);

  private Deliveries() {}

  public static long deadlineMicros(Delivery delivery) {
    Duration deadline = delivery.deadline().orElse(null);
    return deadline == null ? BlockInfo.NO_DEADLINE : micros(deadline);
  }

  /** Other stacks may send values past the API's ranges; those count as the nearest in range. */
  public static Delivery of(long deadlineMicros, long priority) {
    Delivery delivery =
        deadlineMicros == BlockInfo.NO_DEADLINE
            ? Delivery.reliable()
            : Delivery.within(Outcomes.duration(Math.min(deadlineMicros, LONGEST_DEADLINE_MICROS)));
    return priority == 0
        ? delivery
        : delivery.withPriority((int) Math.min(priority, Delivery.LOWEST_PRIORITY));
  }

  private static long micros(Duration duration) {
    return duration.toNanos() / 1000;
  }
}
