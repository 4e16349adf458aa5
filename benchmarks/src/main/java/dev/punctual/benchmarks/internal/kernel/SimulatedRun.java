package dev.punctual.benchmarks.internal.kernel;

import static dev.punctual.benchmarks.internal.kernel.KernelCase.DELIVERY;
import static dev.punctual.benchmarks.internal.kernel.KernelCase.SETTLING_SECONDS;
import static dev.punctual.benchmarks.internal.kernel.KernelCase.STAGGER_SECONDS;

import dev.punctual.benchmarks.internal.measure.Punctuality;
import dev.punctual.benchmarks.internal.measure.Samples;
import dev.punctual.gcc.Profile;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.RenoSpec;
import dev.punctual.lab.internal.sim.Simulation;
import dev.punctual.lab.internal.sim.Source;
import dev.punctual.lab.internal.sim.VideoSource;
import java.util.List;

/** A case in the simulator. */
public final class SimulatedRun {
  private static final double TCP_PAYLOAD_SHARE = 1448.0 / 1500;

  private SimulatedRun() {}

  public static Figures measure(KernelCase setUp, Profile profile, double seconds) {
    Simulation simulation = new Simulation(setUp.shaper.model().delay(KernelCase.ONE_WAY_DELAY), 1);
    for (int i = 0; i < setUp.calls; i++) {
      Source source =
          setUp.audioAlone
              ? FixedSource.audio(KernelCase.AUDIO_BITS_PER_SECOND, DELIVERY)
              : new VideoSource(DELIVERY);
      simulation.add(
          FlowSpec.sending(source).options(setUp.options(profile)).startAt(i * STAGGER_SECONDS));
    }
    for (int i = 0; i < setUp.downloads; i++) {
      double startSecond = (setUp.calls + i) * STAGGER_SECONDS;
      simulation.add(RenoSpec.longLived().cubic().between(startSecond, Double.POSITIVE_INFINITY));
    }
    double endSecond = SETTLING_SECONDS + seconds;
    Totals start = totals(simulation.runUntil(SETTLING_SECONDS));
    Totals end = totals(simulation.runUntil(endSecond));
    List<BlockRecord> blocks =
        simulation.runUntil(endSecond + 1).flows().stream()
            .flatMap(flow -> flow.blocks().stream())
            .filter(block -> block.sentMicros() >= Micros.ofSeconds(SETTLING_SECONDS))
            .filter(block -> block.sentMicros() < Micros.ofSeconds(endSecond))
            .toList();
    Samples delaysMillis = new Samples();
    for (BlockRecord block : blocks) {
      block.arrivedMicros().ifPresent(at -> delaysMillis.add((at - block.sentMicros()) / 1e3));
    }
    List<BlockRecord> onTime = blocks.stream().filter(BlockRecord::onTime).toList();
    Punctuality counts =
        new Punctuality(blocks.size(), bytes(blocks), onTime.size(), bytes(onTime));
    return end.since(start, seconds, counts, delaysMillis.percentile(95));
  }

  private static Totals totals(Simulation simulation) {
    long tcpWireBytes =
        simulation.competitors().stream()
            .mapToLong(tcp -> tcp.traffic().deliveredBytes(0, simulation.nowSeconds()))
            .sum();
    return Totals.of(
        counter -> simulation.flows().stream().mapToLong(flow -> flow.count(counter)).sum(),
        Math.round(TCP_PAYLOAD_SHARE * tcpWireBytes));
  }

  private static long bytes(List<BlockRecord> blocks) {
    return blocks.stream().mapToLong(BlockRecord::sizeBytes).sum();
  }
}
