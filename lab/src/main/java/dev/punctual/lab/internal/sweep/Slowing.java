package dev.punctual.lab.internal.sweep;

import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.link.PacketLog;
import dev.punctual.lab.internal.sim.Flow;

/** Whether flows keep slowing while heavy loss lasts, as RFC 8083's circuit breaker asks. */
final class Slowing {
  private static final double HEAVY_LOSS = 0.25;
  private static final int PATIENCE_SECONDS = 5;
  private static final int STEP_SECONDS = 2;

  /** A flow at its lowest rate may still resend or repair each packet once. */
  private static final double LOWEST_RATE_ALLOWANCE = 2;

  private Slowing() {}

  /**
   * Of all 2 s steps under heavy loss that follow 5 s of it, the least share by which a flow's rate
   * fell from the step before. The rate is what it offered or its target, whichever fell more. A
   * flow at its lowest rate counts as 1. NaN if there is no such step.
   */
  static double least(Run run) {
    Draw draw = run.draw();
    double startSecond = draw.fromSecond() - PATIENCE_SECONDS;
    if (run.lineup() == Lineup.HEAVY_LOSS) {
      startSecond = draw.lastChangeSecond() + Run.SPELL_FROM_SECONDS;
    }
    double least = Double.POSITIVE_INFINITY;
    for (Flow flow : run.staying()) {
      int lossySeconds = 0;
      for (int second = 1; startSecond + second <= draw.toSecond(); second++) {
        double end = startSecond + second;
        boolean lossy = flow.traffic().lossFraction(end - 1, end) > HEAVY_LOSS;
        lossySeconds = lossy ? lossySeconds + 1 : 0;
        if (lossySeconds >= PATIENCE_SECONDS + STEP_SECONDS) {
          least = Math.min(least, fall(draw, flow, end - STEP_SECONDS));
        }
      }
    }
    return Double.isInfinite(least) ? Double.NaN : least;
  }

  private static double fall(Draw draw, Flow flow, double second) {
    PacketLog offered = flow.traffic().offered();
    double rate = offered.bitsPerSecond(second, second + STEP_SECONDS);
    if (rate <= LOWEST_RATE_ALLOWANCE * draw.media().lowestWireBitsPerSecond()) {
      return 1;
    }
    Series targets = flow.targetSeries();
    double targetKept =
        targets.between(second, second + STEP_SECONDS).mean()
            / targets.between(second - STEP_SECONDS, second).mean();
    double offeredKept = rate / offered.bitsPerSecond(second - STEP_SECONDS, second);
    return 1 - (targetKept < offeredKept ? targetKept : offeredKept);
  }
}
