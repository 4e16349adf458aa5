package dev.punctual.internal.runtime;

import dev.punctual.Delivery;
import dev.punctual.ReceivedBlock;
import dev.punctual.internal.loop.Clock;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** A block that has arrived in full. */
@SuppressWarnings("ArrayRecordComponent") // The array is the application's to keep.
record WholeBlock(long id, byte[] data, Delivery delivery, long dueMicros)
    implements ReceivedBlock {
  @Override
  public int sizeBytes() {
    return data.length;
  }

  @Override
  public Optional<Duration> timeLeft() {
    return dueMicros == Clock.NEVER
        ? Optional.empty()
        : Optional.of(Duration.of(dueMicros - Clock.nowMicros(), ChronoUnit.MICROS));
  }

  @Override
  public String toString() {
    return "Received[id=" + id + ", sizeBytes=" + data.length + ", " + delivery + "]";
  }
}
