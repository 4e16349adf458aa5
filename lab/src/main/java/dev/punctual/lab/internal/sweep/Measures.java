package dev.punctual.lab.internal.sweep;

import static dev.punctual.lab.internal.sweep.Run.sum;

import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.Load;
import dev.punctual.lab.internal.sim.RenoFlow;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * What the guarantees need to know of one run, over its judged span. A figure that the run does not
 * have is NaN.
 *
 * @param peakLoad the most that our flows offered in 10 s, over what the link could carry then
 * @param leastSlowing see {@link Slowing}
 * @param closingBitsPerSecond what our flows delivered in the last 5 s
 * @param overflow the share of our packets that the bottleneck dropped
 * @param onTimeBytes the bytes of our blocks that arrived by their deadlines
 * @param framesOnTime the share of our pictures, or of audio blocks if there are none
 * @param neighbourBitsPerSecond what the slowest other flow delivered; for on-off TCP, what they
 *     all did while downloading
 * @param jainIndex of what our flows that stay delivered
 * @param paddingBitsPerSecond the most of any flow that had no video waiting for rate
 */
public record Measures(
    double peakLoad,
    double leastSlowing,
    double closingBitsPerSecond,
    double overflow,
    double onTimeBytes,
    double framesOnTime,
    double neighbourBitsPerSecond,
    double jainIndex,
    double audioOnTime,
    double paddingBitsPerSecond)
    implements Serializable {
  private static final int CLOSING_SECONDS = 5;
  private static final int LOAD_STEPS_PER_SECOND = 10;

  public static Measures of(Run run) {
    double from = run.draw().fromSecond();
    double to = run.draw().toSecond();
    List<BlockRecord> blocks = blocks(run, from, to);
    return new Measures(
        peakLoad(run),
        Slowing.least(run),
        sum(run.ours(), traffic -> traffic.deliveredBitsPerSecond(to - CLOSING_SECONDS, to)),
        sum(run.ours(), traffic -> traffic.overflowed().packets(from, to))
            / sum(run.ours(), traffic -> traffic.offered().packets(from, to)),
        blocks.stream().filter(BlockRecord::onTime).mapToDouble(BlockRecord::sizeBytes).sum(),
        framesOnTime(run, blocks),
        neighbourBitsPerSecond(run, from, to),
        jainIndex(run, from, to),
        onTime(blocks, Media.AUDIO_PRIORITY),
        run.staying().stream()
            .filter(flow -> !waitsForRate(run, flow))
            .mapToDouble(flow -> flow.traffic().padding().bitsPerSecond(from, to))
            .max()
            .orElse(Double.NaN));
  }

  /** The blocks that our flows offered in a span, refused ones included. */
  static List<BlockRecord> blocks(Run run, double fromSecond, double toSecond) {
    long fromMicros = Micros.ofSeconds(fromSecond);
    long toMicros = Micros.ofSeconds(toSecond);
    return run.ours().stream()
        .flatMap(flow -> flow.blocks().stream())
        .filter(block -> block.sentMicros() >= fromMicros && block.sentMicros() < toMicros)
        .toList();
  }

  static double framesOnTime(Run run, List<BlockRecord> blocks) {
    boolean audio = run.draw().media().kind() == Media.Kind.AUDIO;
    return onTime(blocks, audio ? Media.AUDIO_PRIORITY : Media.PICTURE_PRIORITY);
  }

  static double onTime(List<BlockRecord> blocks, int priority) {
    return blocks.stream()
        .filter(block -> block.delivery().priority() == priority)
        .mapToInt(block -> block.onTime() ? 1 : 0)
        .average()
        .orElse(Double.NaN);
  }

  private static double peakLoad(Run run) {
    double peak = 0;
    int steps = (Draw.JUDGED_SECONDS - Draw.LOAD_SECONDS) * LOAD_STEPS_PER_SECOND;
    for (int step = 0; step <= steps; step++) {
      double from = run.draw().fromSecond() + (double) step / LOAD_STEPS_PER_SECOND;
      double to = from + Draw.LOAD_SECONDS;
      // A bucket that has saved tokens carries more than its rate.
      double carried = sum(run.ours(), traffic -> traffic.deliveredBitsPerSecond(from, to));
      double offered = sum(run.ours(), traffic -> traffic.offered().bitsPerSecond(from, to));
      double capacity = Math.max(carried, run.draw().network().bitsPerSecond(from, to));
      peak = Math.max(peak, offered / capacity);
    }
    return peak;
  }

  private static double neighbourBitsPerSecond(Run run, double from, double to) {
    if (run.draw().others().kind() == Others.Kind.ON_OFF_TCP) {
      double busySeconds = 0;
      for (Load other : run.others()) {
        busySeconds += ((RenoFlow) other).busySeconds(from, to);
      }
      double bits = 8 * sum(run.others(), traffic -> (double) traffic.deliveredBytes(from, to));
      return busySeconds == 0 ? Double.NaN : bits / busySeconds;
    }
    return run.others().stream()
        .mapToDouble(other -> other.traffic().deliveredBitsPerSecond(from, to))
        .min()
        .orElse(Double.NaN);
  }

  private static double jainIndex(Run run, double from, double to) {
    double[] rates =
        run.staying().stream()
            .mapToDouble(flow -> flow.traffic().deliveredBitsPerSecond(from, to))
            .toArray();
    double sum = Arrays.stream(rates).sum();
    return sum * sum / (rates.length * Arrays.stream(rates).map(rate -> rate * rate).sum());
  }

  /** Whether a flow has adaptive video whose target is ever below its highest. */
  private static boolean waitsForRate(Run run, Flow flow) {
    Draw draw = run.draw();
    return draw.media().kind() == Media.Kind.VIDEO
        && flow.targetSeries().between(draw.fromSecond(), draw.toSecond()).percentile(0)
            < draw.media().limits().maxBitsPerSecond();
  }
}
