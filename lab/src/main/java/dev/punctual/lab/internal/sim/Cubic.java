package dev.punctual.lab.internal.sim;

/** CUBIC's window (RFC 9438), with fast convergence. It never grows more slowly than Reno's. */
final class Cubic implements WindowRule {
  private static final double PACKETS_PER_CUBIC_SECOND = 0.4;
  private static final double KEPT_AFTER_LOSS = 0.7;
  private static final double RENO_PACKETS_PER_ROUND =
      3 * (1 - KEPT_AFTER_LOSS) / (1 + KEPT_AFTER_LOSS);
  private static final long NO_EPOCH = -1;

  private double plateauWindow;
  private double windowAtLoss;
  private double renoWindow;
  private long epochMicros = NO_EPOCH;
  private double plateauSecond;

  @Override
  public double afterAck(double window, double roundTripMicros, long nowMicros) {
    if (epochMicros == NO_EPOCH) {
      epochMicros = nowMicros;
      renoWindow = window;
      plateauWindow = Math.max(plateauWindow, window);
      plateauSecond = StrictMath.cbrt((plateauWindow - window) / PACKETS_PER_CUBIC_SECOND);
    }
    renoWindow += (renoWindow < windowAtLoss ? RENO_PACKETS_PER_ROUND : 1) / window;
    double second = (nowMicros - epochMicros) / 1e6;
    if (curve(second) < renoWindow) {
      return Math.max(window, renoWindow);
    }
    double goal = Math.max(window, Math.min(1.5 * window, curve(second + roundTripMicros / 1e6)));
    return window + (goal - window) / window;
  }

  @Override
  public double afterLoss(double window) {
    epochMicros = NO_EPOCH;
    windowAtLoss = window;
    plateauWindow = window < plateauWindow ? window * (1 + KEPT_AFTER_LOSS) / 2 : window;
    return window * KEPT_AFTER_LOSS;
  }

  private double curve(double second) {
    double past = second - plateauSecond;
    return PACKETS_PER_CUBIC_SECOND * past * past * past + plateauWindow;
  }
}
