package dev.punctual.internal.engine.report;

import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.path.PathSet;
import dev.punctual.internal.engine.path.PathState;

/** Makes the application's estimates, and tells it of those that are worth hearing. */
public final class Estimates {
  private static final long INTERVAL_MICROS = 50_000;
  private static final long LEAST_INTERVAL_MICROS = 5_000;
  private static final double NOTABLE_CHANGE = 0.05;

  private final PathSet paths;
  private final BlockSender sender;
  private final EngineListener listener;
  private long reportedMicros;
  private long reportedWireBitsPerSecond;
  private long reportedBufferedBytes;
  private boolean fresh;

  public Estimates(PathSet paths, BlockSender sender, EngineListener listener, long nowMicros) {
    this.paths = paths;
    this.sender = sender;
    this.listener = listener;
    reportedMicros = nowMicros - INTERVAL_MICROS;
  }

  public NetworkEstimate current(long nowMicros) {
    PathState path = paths.lead();
    return new Estimate(
        paths.rates.targetBitsPerSecond(paths.targetBitsPerSecond(), nowMicros),
        paths.rates.deliveredBitsPerSecond(nowMicros),
        Outcomes.duration(path.roundTrip.smoothedMicros()),
        Outcomes.duration(path.roundTrip.minMicros()),
        Outcomes.duration(path.arrivals.oneWayDelayMicros()),
        Outcomes.duration(path.controller().queueDelayMicros()),
        paths.lossFraction(),
        sender.bufferedBytes());
  }

  public void onFeedback() {
    fresh = true;
  }

  public long dueMicros() {
    long change = Math.abs(paths.targetBitsPerSecond() - reportedWireBitsPerSecond);
    if (change > NOTABLE_CHANGE * reportedWireBitsPerSecond) {
      return reportedMicros + LEAST_INTERVAL_MICROS;
    }
    return fresh || sender.bufferedBytes() != reportedBufferedBytes
        ? reportedMicros + INTERVAL_MICROS
        : Long.MAX_VALUE;
  }

  public void reportIfDue(long nowMicros) {
    if (nowMicros >= dueMicros()) {
      reportedMicros = nowMicros;
      reportedWireBitsPerSecond = paths.targetBitsPerSecond();
      reportedBufferedBytes = sender.bufferedBytes();
      fresh = false;
      NetworkEstimate estimate = current(nowMicros);
      paths.onDeliveredRate(estimate.deliveredBitsPerSecond());
      listener.onEstimate(estimate);
    }
  }
}
