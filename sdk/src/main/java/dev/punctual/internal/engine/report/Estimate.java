package dev.punctual.internal.engine.report;

import dev.punctual.NetworkEstimate;
import java.time.Duration;

/** The value behind {@link NetworkEstimate}. */
public record Estimate(
    long targetBitsPerSecond,
    long deliveredBitsPerSecond,
    Duration roundTrip,
    Duration minRoundTrip,
    Duration oneWayDelay,
    Duration queueDelay,
    double lossFraction,
    long bufferedBytes)
    implements NetworkEstimate {

  /** The same path with another buffer, such as one that counts blocks not yet submitted. */
  public Estimate(NetworkEstimate path, long bufferedBytes) {
    this(
        path.targetBitsPerSecond(),
        path.deliveredBitsPerSecond(),
        path.roundTrip(),
        path.minRoundTrip(),
        path.oneWayDelay(),
        path.queueDelay(),
        path.lossFraction(),
        bufferedBytes);
  }
}
