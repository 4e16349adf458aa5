package dev.punctual.lab.internal.scenario;

import static dev.punctual.lab.internal.sim.Direction.FORWARD;

import dev.punctual.Counter;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.link.Traffic;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.Direction;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.Simulation;
import java.util.List;

/** The figures that scenarios are judged by. */
final class Measures {
  /** A rate counts as reached when it has held on average for this long. */
  private static final double HOLD_SECONDS = 0.5;

  private static final double STEP_SECONDS = 0.05;

  /** Blocks sent this close to the end of a run have had no time to arrive. */
  private static final double UNSETTLED_SECONDS = 1;

  private Measures() {}

  static Measure utilisation(String name, Direction direction) {
    return Measure.of(
        name + ", %", 1, run -> 100 * run.utilisation(direction, 0, run.nowSeconds()));
  }

  static Measure utilisation() {
    return utilisation("utilisation", FORWARD);
  }

  static Measure queueP95() {
    return Measure.of(
        "p95 queue, ms",
        0,
        run -> run.queueDelaysMillis(FORWARD, 0, run.nowSeconds()).percentile(95));
  }

  static Measure loss() {
    return Measure.of("loss, %", 2, run -> 100 * first(run).lossFraction(0, run.nowSeconds()));
  }

  static Measure jainIndex(double fromSecond) {
    return Measure.of("Jain index", 3, run -> run.jainIndex(fromSecond, run.nowSeconds()));
  }

  /** The lesser of the media's and the competitor's share of the link. */
  static Measure smallerShare(double fromSecond, double capacity) {
    return Measure.of(
        "smaller share, %",
        1,
        run -> {
          Traffic competitor = run.competitors().get(0).traffic();
          double rate =
              Math.min(
                  first(run).deliveredBitsPerSecond(fromSecond, run.nowSeconds()),
                  competitor.deliveredBitsPerSecond(fromSecond, run.nowSeconds()));
          return 100 * rate / capacity;
        });
  }

  /** The longest time that any flow's target stays within a tenth of its minimum. */
  static Measure longestAtMinimum() {
    return Measure.of(
        "longest at minimum, s",
        1,
        run ->
            run.flows().stream()
                .mapToDouble(flow -> longestAtMinimum(flow, run.nowSeconds()))
                .max()
                .orElseThrow());
  }

  /** From a time to the end of the first half second in which a flow delivers a rate. */
  static Measure timeToReach(String name, int flow, double fromSecond, double bitsPerSecond) {
    return Measure.of(
        name + ", s",
        2,
        run -> {
          Traffic traffic = run.flows().get(flow).traffic();
          for (double at = fromSecond + HOLD_SECONDS; at <= run.nowSeconds(); at += STEP_SECONDS) {
            if (traffic.deliveredBitsPerSecond(at - HOLD_SECONDS, at) >= bitsPerSecond) {
              return at - fromSecond;
            }
          }
          return Double.POSITIVE_INFINITY;
        });
  }

  /** From a time until the queue is under a bound, and stays so for a second. */
  static Measure timeToDrain(double fromSecond, double boundMillis) {
    return Measure.of(
        "queue under " + Math.round(boundMillis) + " ms after, s",
        2,
        run -> {
          Series waits = run.queueDelaysMillis(FORWARD, fromSecond, run.nowSeconds());
          double overSecond = fromSecond;
          for (int i = 0; i < waits.size() && waits.second(i) < overSecond + 1; i++) {
            overSecond = waits.value(i) >= boundMillis ? waits.second(i) : overSecond;
          }
          return overSecond - fromSecond;
        });
  }

  static Measure onTimeRate() {
    return Measure.of("on time, Mbit/s", 2, run -> onTimeBitsPerSecond(run) / 1e6);
  }

  static Measure usefulShare(double capacity) {
    return Measure.of(
        "payload on time, % of link", 1, run -> 100 * onTimeBitsPerSecond(run) / capacity);
  }

  /** What was sent again or as repair, over the blocks' own bytes. */
  static Measure repairCost() {
    return Measure.of(
        "resends and repair, %",
        1,
        run -> {
          Flow flow = run.flows().get(0);
          long extraBytes = flow.count(Counter.RESENT_BYTES) + flow.count(Counter.REPAIR_BYTES);
          return 100.0 * extraBytes / flow.count(Counter.BYTES_SENT);
        });
  }

  static Measure onTimeShare(String name, int priority) {
    return Measure.of(
        name + " on time, %",
        1,
        run ->
            settledBlocks(run).stream()
                .filter(block -> block.delivery().priority() == priority)
                .mapToInt(block -> block.onTime() ? 100 : 0)
                .average()
                .orElse(0));
  }

  private static double onTimeBitsPerSecond(Simulation run) {
    long bytes =
        settledBlocks(run).stream()
            .filter(BlockRecord::onTime)
            .mapToLong(BlockRecord::sizeBytes)
            .sum();
    return 8 * bytes / (run.nowSeconds() - UNSETTLED_SECONDS);
  }

  private static List<BlockRecord> settledBlocks(Simulation run) {
    long endMicros = Micros.ofSeconds(run.nowSeconds() - UNSETTLED_SECONDS);
    return run.flows().get(0).blocks().stream().filter(b -> b.sentMicros() < endMicros).toList();
  }

  private static double longestAtMinimum(Flow flow, double endSecond) {
    double nearMinimum = 1.1 * (double) flow.sender().options().rateLimits().minBitsPerSecond();
    Series targets = flow.targetSeries();
    double sinceSecond = targets.second(0);
    double longest = 0;
    for (int i = 0; i < targets.size(); i++) {
      double untilSecond = i + 1 < targets.size() ? targets.second(i + 1) : endSecond;
      sinceSecond = targets.value(i) > nearMinimum ? untilSecond : sinceSecond;
      longest = Math.max(longest, untilSecond - sinceSecond);
    }
    return longest;
  }

  private static Traffic first(Simulation run) {
    return run.flows().get(0).traffic();
  }
}
