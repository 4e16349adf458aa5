package dev.punctual.internal.engine.report;

import dev.punctual.NetworkEstimate;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.path.PathState;

/** Makes the application's estimates, and tells it of those that are worth hearing. */
public final class Estimates {
  private static final long INTERVAL_MICROS = 50_000;
  private static final long LEAST_INTERVAL_MICROS = 5_000;
  private static final double NOTABLE_CHANGE = 0.05;

  private final PathState path;
  private final BlockSender sender;
  private final EngineListener listener;
  private long reportedMicros;
  private long reportedWireBitsPerSecond;
  private long reportedBufferedBytes;
  private boolean fresh;

  public Estimates(PathState path, BlockSender sender, EngineListener listener, long nowMicros) {
    this.path = path;
    this.sender = sender;
    this.listener = listener;
    reportedMicros = nowMicros - INTERVAL_MICROS;
  }

  public NetworkEstimate current(long nowMicros) {
    return new Estimate(
        path.rates.targetBitsPerSecond(nowMicros),
        path.rates.deliveredBitsPerSecond(nowMicros),
        Outcomes.duration(path.roundTrip.smoothedMicros()),
        Outcomes.duration(path.roundTrip.minMicros()),
        Outcomes.duration(path.arrivals.oneWayDelayMicros()),
        Outcomes.duration(path.rates.controller().queueDelayMicros()),
        path.lossFraction(),
        sender.bufferedBytes());
  }

  public void onFeedback() {
    fresh = true;
  }

  public long dueMicros() {
    long change =
        Math.abs(path.rates.controller().targetBitsPerSecond() - reportedWireBitsPerSecond);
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
      reportedWireBitsPerSecond = path.rates.controller().targetBitsPerSecond();
      reportedBufferedBytes = sender.bufferedBytes();
      fresh = false;
      NetworkEstimate estimate = current(nowMicros);
      path.jumbo.onRates(path.rates.drainBitsPerSecond(), estimate.deliveredBitsPerSecond());
      listener.onEstimate(estimate);
    }
  }
}
