package dev.punctual.internal.engine.report;

import dev.punctual.CancelledBlock;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;

/** The values behind the public views of what became of a block. */
public final class Outcomes {
  private Outcomes() {}

  public record Delivered(
      long id, int sizeBytes, Delivery delivery, Duration latency, int goodBytes)
      implements DeliveredBlock {}

  public record Dropped(
      long id, int sizeBytes, Delivery delivery, int goodBytes, DroppedBlock.Reason reason)
      implements DroppedBlock {}

  public record Cancelled(
      long id, OptionalInt sizeBytes, Optional<Delivery> delivery, CancelledBlock.Reason reason)
      implements CancelledBlock {}

  static Duration duration(long micros) {
    return Duration.ofNanos(micros * 1000);
  }
}
