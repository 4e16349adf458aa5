package dev.punctual.lab.internal.protocol;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.Endpoint;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.Simulation;
import dev.punctual.lab.internal.sim.VideoSource;
import dev.punctual.lab.internal.trace.NetworkTraces;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A call over two paths, held to the targets in docs/multipath.md. */
class SeveralPathsTest {
  private static final Delivery AUDIO = Delivery.within(ofMillis(150));
  private static final Delivery VIDEO = Delivery.within(ofMillis(200)).withPriority(1);
  private static final LinkSpec QUICK = LinkSpec.rate(5e6).delay(ofMillis(15));
  private static final LinkSpec SLOW = LinkSpec.rate(3e6).delay(ofMillis(40));

  @Test
  void twoPathsCarryMostOfTheirSumOnTime() {
    Flow flow = run(QUICK, call().alsoOver(SLOW), 20);

    assertThat(onTimeBitsPerSecond(flow, 0, 20)).isGreaterThan(0.8 * 8e6);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aPathGoesDarkUnannouncedAndIsUsedAgainWhenItReturns(int dark) {
    Flow flow =
        run(
            dark == 0 ? QUICK.outage(5, 9) : QUICK,
            call().alsoOver(dark == 1 ? SLOW.outage(5, 9) : SLOW),
            12);

    assertThat(lateShare(flow, AUDIO)).isLessThanOrEqualTo(0.01);
    assertThat(longestVideoGapMillis(flow)).isLessThanOrEqualTo(300);
    assertThat(flow.sender().traffic(dark).deliveredBitsPerSecond(10, 11)).isGreaterThan(1e6);
  }

  @Test
  void aBackupCostsLittleUntilItIsNeededAndAfter() {
    Flow flow = run(QUICK.loss(0.01).outage(12, 14), call().backupOver(SLOW), 20);

    for (Endpoint end : List.of(flow.sender(), flow.receiver())) {
      assertThat(end.traffic(1).offered().bitsPerSecond(0, 12)).isLessThan(2_000);
      assertThat(end.traffic(1).offered().bitsPerSecond(16, 20)).isLessThan(2_000);
    }
    assertThat(lateShare(flow, AUDIO)).isLessThanOrEqualTo(0.01);
    assertThat(longestVideoGapMillis(flow)).isLessThanOrEqualTo(300);
  }

  @Test
  void twoLinksThatFadeLeaveAThirdOfTheLateFramesOfTheBetterOne() {
    LinkSpec one = LinkSpec.rate(4e6).delay(ofMillis(20)).stalls(ofMillis(400), ofMillis(3_100));
    LinkSpec other = LinkSpec.rate(3e6).delay(ofMillis(30)).stalls(ofMillis(300), ofMillis(4_700));

    assertAThirdAsLate(one, other, 20);
  }

  @Test
  void soDoTwoCellularRecordings() throws Exception {
    Path folder = Path.of("../../shared/traces/cellular");
    assumeTrue(Files.isDirectory(folder), "the recordings are not at " + folder);

    assertAThirdAsLate(
        NetworkTraces.read(folder.resolve("ATT-LTE-driving-2016.down")).delay(ofMillis(20)),
        NetworkTraces.read(folder.resolve("Verizon-LTE-short.down")).delay(ofMillis(20)),
        60);
  }

  @Test
  void aPathTooLongForTheDeadlineMakesNothingLate() {
    Flow flow = run(QUICK, call().alsoOver(SLOW.delay(ofMillis(300))), 8);

    assertThat(lateShare(flow, VIDEO)).isLessThanOrEqualTo(0.01);
  }

  @Test
  void resendsTakeTheOtherPath() {
    Simulation simulation = new Simulation(QUICK, 1);
    Flow flow =
        simulation.add(
            FlowSpec.sending(
                    end -> end.at(3, () -> end.send(900, Delivery.reliable())),
                    FixedSource.audio(32_000, AUDIO))
                .alsoOver(SLOW));
    flow.sender()
        .at(2.9, () -> flow.sender().filterOutgoing((number, frames) -> frames.remaining() < 900));

    simulation.runUntil(3.3);

    assertThat(flow.blocks())
        .filteredOn(block -> block.sizeBytes() == 900)
        .singleElement()
        .matches(BlockRecord::onTime);
  }

  @Test
  void audioGoesByBothForAWhileAfterAPathHasFaltered() {
    Flow flow =
        run(
            QUICK.outage(4, 4.2),
            FlowSpec.sending(FixedSource.audio(32_000, AUDIO)).alsoOver(SLOW),
            30);

    assertThat(lateShare(flow, AUDIO)).isZero();
    for (int path = 0; path < 2; path++) {
      assertThat(flow.sender().traffic(path).offered().packets(4.6, 5)).isGreaterThanOrEqualTo(19);
    }
    assertThat(flow.sender().traffic(1).offered().packets(28, 30)).isLessThan(10);
  }

  @Test
  void twoPathsThroughOneBottleneckActAsOneFlow() {
    Simulation simulation = new Simulation(QUICK, 1);
    Flow flow = simulation.add(call().alsoThroughSameLink(ofMillis(30)));

    simulation.runUntil(9);

    assertThat(flow.sender().estimate().targetBitsPerSecond()).isBetween(3_500_000L, 5_000_000L);
    assertThat(flow.traffic().queueDelaysMillis(4, 9).percentile(95)).isLessThan(30);
    assertThat(flow.traffic().packetsLost()).isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void everyReliableBlockArrivesOnceAndWholeOverFaultyPaths(long seed) {
    Simulation simulation =
        new Simulation(QUICK.loss(0.05).reorder(0.05, ofMillis(20)).outage(1, 2.5), seed);
    Flow flow =
        simulation.add(
            FlowSpec.sending(
                    new FixedSource(1_000_000, 20, Delivery.reliable()).between(0, 4),
                    new VideoSource(VIDEO).between(0, 4))
                .alsoOver(SLOW.loss(0.1).duplicate(0.05).mtuBytes(1280).outage(2, 3))
                .backupOver(SLOW.outage(2.2, 600))
                .checkPayloads());

    simulation.runToEnd();

    assertThat(flow.blocks())
        .filteredOn(block -> block.delivery().deadline().isEmpty())
        .hasSize(80)
        .allMatch(BlockRecord::onTime);
  }

  @Test
  void deadlinesStayTrueAtTheReceiverOnceTheFirstPathIsGone() {
    Flow flow = run(QUICK.outage(2, 600), call().alsoOver(SLOW), 6);

    assertThat(flow.blocks())
        .filteredOn(
            block ->
                block.sentMicros() > 4_000_000 && block.onTime() && block.delivery().equals(VIDEO))
        .isNotEmpty()
        .allMatch(
            block ->
                Math.abs(block.dueAtReceiverMicros().orElseThrow() - block.sentMicros() - 200_000)
                    < 5_000);
  }

  private static void assertAThirdAsLate(LinkSpec one, LinkSpec other, int seconds) {
    double alone =
        Math.min(
            lateShare(run(one, call(), seconds), VIDEO),
            lateShare(run(other, call(), seconds), VIDEO));

    assertThat(lateShare(run(one, call().alsoOver(other), seconds), VIDEO)).isLessThan(alone / 3);
  }

  private static FlowSpec call() {
    return FlowSpec.sending(FixedSource.audio(32_000, AUDIO), new VideoSource(VIDEO))
        .options(
            ConnectionOptions.builder()
                .rateLimits(new RateLimits(50_000, 1_000_000, 20_000_000))
                .build());
  }

  private static Flow run(LinkSpec first, FlowSpec spec, int seconds) {
    Simulation simulation = new Simulation(first, 1);
    Flow flow = simulation.add(spec);
    simulation.runUntil(seconds + 0.2);
    return flow;
  }

  /** Those whose time was up when the run ended. */
  private static List<BlockRecord> judged(Flow flow, Delivery kind) {
    long endMicros = flow.sender().nowMicros() - 200_000;
    return flow.blocks().stream()
        .filter(block -> block.delivery().equals(kind) && block.sentMicros() < endMicros)
        .toList();
  }

  private static double lateShare(Flow flow, Delivery kind) {
    return judged(flow, kind).stream()
        .mapToInt(block -> block.onTime() ? 0 : 1)
        .average()
        .orElseThrow();
  }

  private static double onTimeBitsPerSecond(Flow flow, int fromSecond, int toSecond) {
    return flow.blocks().stream()
            .filter(
                block ->
                    block.onTime()
                        && block.sentMicros() >= fromSecond * 1e6
                        && block.sentMicros() < toSecond * 1e6)
            .mapToDouble(block -> 8.0 * block.sizeBytes())
            .sum()
        / (toSecond - fromSecond);
  }

  private static double longestVideoGapMillis(Flow flow) {
    long[] arrivals =
        judged(flow, VIDEO).stream()
            .filter(BlockRecord::onTime)
            .mapToLong(block -> block.arrivedMicros().orElseThrow())
            .sorted()
            .toArray();
    long longestMicros = flow.sender().nowMicros() - 200_000 - arrivals[arrivals.length - 1];
    for (int i = 1; i < arrivals.length; i++) {
      longestMicros = Math.max(longestMicros, arrivals[i] - arrivals[i - 1]);
    }
    return longestMicros / 1e3;
  }
}
