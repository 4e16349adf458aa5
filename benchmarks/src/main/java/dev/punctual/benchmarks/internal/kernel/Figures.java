package dev.punctual.benchmarks.internal.kernel;

/**
 * What a run measured once it had settled, over all calls and all downloads.
 *
 * @param sentBitsPerSecond all that the calls put on the wire
 * @param onTimeBitsPerSecond the payload of their blocks that were on time
 * @param lossShare the share of their packets that the senders declared lost
 * @param tcpBitsPerSecond the downloads' payload
 */
public record Figures(
    double sentBitsPerSecond,
    double onTimeBitsPerSecond,
    double onTimeShare,
    double delayP95Millis,
    double lossShare,
    double tcpBitsPerSecond) {
  private static final double RATE_TOLERANCE = 0.15;
  private static final double ON_TIME_TOLERANCE = 0.05;
  private static final double LOSS_TOLERANCE = 0.02;

  /** Rates within 15% of the link's, blocks on time within 5 points, and loss within 2. */
  public boolean agreeWith(Figures other, double linkBitsPerSecond) {
    double rateTolerance = RATE_TOLERANCE * linkBitsPerSecond;
    return near(sentBitsPerSecond, other.sentBitsPerSecond, rateTolerance)
        && near(onTimeBitsPerSecond, other.onTimeBitsPerSecond, rateTolerance)
        && near(tcpBitsPerSecond, other.tcpBitsPerSecond, rateTolerance)
        && near(onTimeShare, other.onTimeShare, ON_TIME_TOLERANCE)
        && near(lossShare, other.lossShare, LOSS_TOLERANCE);
  }

  private static boolean near(double one, double other, double tolerance) {
    return Math.abs(one - other) <= tolerance || (Double.isNaN(one) && Double.isNaN(other));
  }
}
