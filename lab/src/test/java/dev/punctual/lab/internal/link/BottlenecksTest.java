package dev.punctual.lab.internal.link;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.lab.internal.sim.Timeline;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BottlenecksTest {
  /** 10 ms at 1 Mbit/s. */
  private static final int PACKET_BYTES = 1250;

  private static final LinkSpec MEGABIT = LinkSpec.rate(1e6);

  private final Timeline timeline = new Timeline();

  static Stream<LinkSpec> kinds() {
    return Stream.of(
        MEGABIT,
        MEGABIT.tokenBucket(10_000, 10e6),
        MEGABIT.policer(10_000, 10e6),
        MEGABIT.codel(),
        MEGABIT.fqCodel(),
        MEGABIT.codel().marking(),
        MEGABIT.dualQueue(),
        MEGABIT.aggregation(ofMillis(8)),
        MEGABIT.grants(ofMillis(20)).queue(ofMillis(10)),
        MEGABIT.grants(ofMillis(5)).fqCodel(),
        MEGABIT.bunching(ofMillis(100)),
        LinkSpec.rate(1.25e6).stalls(ofMillis(100), ofMillis(500)),
        LinkSpec.rate(1.25e6).stalls(ofMillis(100), ofMillis(500)).codel(),
        LinkSpec.of(Capacity.cellular(new long[] {3, 5, 36}).from(7000)));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void overloadedLinkCarriesItsCapacityInOrderAndTellsEveryFateOnce(LinkSpec spec) {
    Sender sender = new Sender(link(spec)).steady(0, 3_001, 7000);
    run();

    assertThat(spec.capacity().orElseThrow().meanBitsPerSecond(0, 20_000_000))
        .isCloseTo(1e6, withinPercentage(0.2));
    assertThat(sender.traffic.deliveredBitsPerSecond(2, 20)).isCloseTo(1e6, withinPercentage(2));
    assertThat(sender.fates).hasSize(7000);
    assertThat(sender.arrivals()).isSorted().hasSize(7000 - sender.traffic.packetsOverflowed());
  }

  @Test
  void bucketPassesABurstAtLineRateThenQueuesAndSavesUpNoMoreThanABurst() {
    Link link = link(MEGABIT.tokenBucket(2500, 10e6).queueBytes(2500));
    Sender first = new Sender(link).steady(0, 0, 5);
    Sender later = new Sender(link).steady(9_000_000, 0, 3);
    run();

    assertThat(first.fates).containsExactly(1000L, 2000L, 11_000L, 21_000L, Link.LOST);
    assertThat(later.fates).containsExactly(9_001_000L, 9_002_000L, 9_011_000L);
  }

  @Test
  void policerDropsAndNeverHoldsBack() {
    Sender sender = new Sender(link(MEGABIT.policer(2500, 10e6))).steady(0, 4000, 6);
    run();

    assertThat(sender.fates).containsExactly(1000L, 5000L, Link.LOST, 13_000L, Link.LOST, 21_000L);
  }

  @Test
  void codelSparesABurstThatDrainsWithinItsInterval() {
    Sender sender = new Sender(link(MEGABIT.codel())).steady(0, 0, 12).steady(500_000, 0, 12);
    run();

    assertThat(sender.arrivals()).hasSize(24);
  }

  @Test
  void codelDropsAStandingQueueAtIntervalsThatShrinkByTheSquareRoot() {
    Sender sender = new Sender(link(LinkSpec.rate(10e6).codel())).steady(0, 0, 290);
    run();

    PacketLog drops = sender.traffic.overflowed();
    assertThat(List.of(drops.micros(0), drops.micros(1), drops.micros(2)))
        .containsExactly(105_000L, 205_000L, 276_000L);
  }

  @Test
  void fqCodelSharesEquallyAndLetsASparseFlowPass() {
    Link link = link(MEGABIT.fqCodel().queue(ofMillis(200)));
    Sender greedy = new Sender(link).steady(0, 2_000, 5000);
    Sender eager = new Sender(link).steady(0, 12_000, 833);
    Sender sparse = new Sender(link).steady(1234, 100_000, 100);
    run();

    assertThat(greedy.traffic.deliveredBitsPerSecond(1, 9)).isCloseTo(450e3, withinPercentage(8));
    assertThat(eager.traffic.deliveredBitsPerSecond(1, 9)).isCloseTo(450e3, withinPercentage(8));
    assertThat(sparse.arrivals()).hasSize(100);
    assertThat(sparse.traffic.queueDelaysMillis(1, 10).percentile(100)).isLessThanOrEqualTo(10);
  }

  @Test
  void closedFlowGivesUpItsRoom() {
    Link link = link(MEGABIT.fqCodel());
    Sender gone = new Sender(link).steady(0, 0, 20);
    timeline.at(1000, gone.lane::close);
    Sender next = new Sender(link).steady(2000, 0, 3);
    run();

    assertThat(next.fates).containsExactly(20_000L, 30_000L, 40_000L);
  }

  @Test
  void aggregatesArriveTogetherAtUnevenGaps() {
    Sender sender =
        new Sender(link(LinkSpec.rate(100e6).aggregation(ofMillis(8)))).steady(0, 500, 16_000);
    run();

    List<Long> turns = sender.arrivals().stream().distinct().toList();
    assertThat(turns.size()).isCloseTo(1000, within(10));
    assertThat(sender.traffic.queueDelaysMillis(0, 9).percentile(100)).isBetween(12.0, 17.0);
  }

  @Test
  void idleUplinkSpendsAGrantOnAskingAndABusyOneDoesNot() {
    Sender sender = new Sender(link(LinkSpec.rate(2e6).grants(ofMillis(10))));
    sender.steady(101_000, 0, 3).steady(125_000, 0, 1);
    run();

    assertThat(sender.fates).containsExactly(120_000L, 120_000L, 130_000L, 130_000L);
  }

  @Test
  void stallHoldsPacketsAndLeavesStepsOfRateInPlace() {
    LinkSpec spec =
        LinkSpec.rate(Schedule.of(1e6).from(1, 2e6)).stalls(ofMillis(100), ofMillis(500));
    Sender sender = new Sender(link(spec)).steady(395_000, 0, 2).steady(1_000_000, 0, 1);
    Sender free = new Sender(link(LinkSpec.unlimited().stalls(ofMillis(100), ofMillis(500))));
    free.steady(350_000, 100_000, 3);
    run();

    assertThat(sender.fates).containsExactly(505_000L, 515_000L, 1_005_000L);
    assertThat(free.fates).containsExactly(350_000L, 500_000L, 550_000L);
  }

  @Test
  void bunchingWaitsForTheNextPeriodAndARouteStepKeepsOrder() {
    Sender bunched = new Sender(link(LinkSpec.unlimited().bunching(ofMillis(100))));
    bunched.steady(20_000, 40_000, 4);
    Sender rerouted =
        new Sender(link(LinkSpec.unlimited().delaySeconds(Schedule.of(0.1).from(0.05, 0.02))));
    rerouted.steady(0, 60_000, 3);
    run();

    assertThat(bunched.fates).containsExactly(100_000L, 100_000L, 100_000L, 200_000L);
    assertThat(rerouted.fates).containsExactly(100_000L, 100_000L, 140_000L);
  }

  @Test
  void markingCodelMarksWhatAllowsItAndDropsTheRest() {
    Link link = link(MEGABIT.fqCodel().marking().queue(ofMillis(1900)));
    Sender capable = new Sender(link, Ecn.ECT_0).steady(0, 18_000, 200);
    Sender plain = new Sender(link).steady(0, 18_000, 200);
    Sender unheeded = new Sender(link(MEGABIT.codel()), Ecn.ECT_0).steady(0, 9_000, 400);
    run();

    assertThat(capable.traffic.packetsLost()).isZero();
    assertThat(capable.fields).filteredOn(Ecn.CE::equals).hasSizeGreaterThan(5);
    assertThat(capable.fields).filteredOn(Ecn.CE::equals).hasSize(capable.marks());
    assertThat(List.of(plain, unheeded))
        .allMatch(sender -> sender.marks() == 0 && sender.traffic.packetsOverflowed() > 5);
  }

  @Test
  void dualQueueMarksL4sPacketsFromAMillisecondOfWaiting() {
    Sender burst = new Sender(link(LinkSpec.rate(40e6).dualQueue()), Ecn.ECT_1).steady(0, 0, 8);
    Sender thin = new Sender(link(MEGABIT.dualQueue()), Ecn.ECT_1).steady(0, 0, 2);
    run();

    // They wait 0, 0.25, 0.5 ... ms.
    assertThat(burst.fields.subList(0, 5)).containsOnly(Ecn.ECT_1);
    assertThat(burst.fields.subList(5, 8)).containsOnly(Ecn.CE);
    assertThat(thin.fields).containsOnly(Ecn.ECT_1);
  }

  @Test
  void dualQueueKeepsL4sAheadOfAClassicQueueAndCouplesTheirSignals() {
    Link link = link(LinkSpec.rate(20e6).dualQueue());
    Sender l4s = new Sender(link, Ecn.ECT_1).steady(0, 2000, 10_000);
    Sender classic = new Sender(link).steady(0, 640, 31_250);
    run();

    double classicLoss = classic.traffic.lossFraction(10, 20);
    assertThat(classicLoss).isCloseTo(0.04, within(0.005));
    assertThat(l4s.traffic.marked().packets(10, 20) / 5000.0)
        .isCloseTo(2 * Math.sqrt(classicLoss), within(0.03));
    assertThat(l4s.traffic.packetsLost()).isZero();
    assertThat(l4s.traffic.queueDelaysMillis(10, 20).percentile(100)).isLessThan(1.1);
    assertThat(classic.traffic.queueDelaysMillis(10, 20).mean()).isCloseTo(15, within(2.0));
  }

  @Test
  void dualQueueDropsL4sPacketsThatIgnoreItsMarks() {
    Sender deaf = new Sender(link(LinkSpec.rate(10e6).dualQueue()), Ecn.ECT_1);
    deaf.steady(0, 500, 20_000);
    run();

    assertThat(deaf.traffic.queueDelaysMillis(5, 10).percentile(100)).isLessThan(30);
  }

  @Test
  void faultyPathsClearOrLoseTheEcnField() {
    Sender bleached = new Sender(link(MEGABIT.bleachesEcn(1)), Ecn.ECT_0).steady(0, 1_000_000, 2);
    Link blackHole = link(MEGABIT.dropsEcn(1));
    Sender capable = new Sender(blackHole, Ecn.ECT_0).steady(0, 1_000_000, 2);
    Sender plain = new Sender(blackHole).steady(2_000_000, 0, 1);
    run();

    assertThat(bleached.fields).containsExactly(Ecn.ECT_0, Ecn.NOT_ECT);
    assertThat(capable.fates).containsExactly(10_000L, Link.LOST);
    assertThat(plain.arrivals()).hasSize(1);
  }

  @Test
  void refusesImpossibleSettings() {
    assertThatIllegalArgumentException().isThrownBy(() -> LinkSpec.unlimited().codel());
    assertThatIllegalArgumentException().isThrownBy(() -> MEGABIT.policer(1000, 10e6));
    assertThatIllegalArgumentException().isThrownBy(() -> MEGABIT.tokenBucket(9000, 0.5e6));
    assertThatIllegalArgumentException().isThrownBy(() -> MEGABIT.grants(ofMillis(0)));
    assertThatIllegalArgumentException().isThrownBy(() -> MEGABIT.stalls(ofMillis(9), ofMillis(9)));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> MEGABIT.grants(ofMillis(5)).policer(9000, 10e6));
  }

  private Link link(LinkSpec spec) {
    return new Link(spec, new SplittableRandom(1), timeline::at);
  }

  private void run() {
    while (timeline.nextMicros() != Long.MAX_VALUE) {
      timeline.step(Long.MAX_VALUE);
    }
  }

  private final class Sender {
    final Traffic traffic = new Traffic();
    final List<Long> fates = new ArrayList<>();
    final List<Ecn> fields = new ArrayList<>();
    final Link.Lane lane;
    final Ecn ecn;

    Sender(Link link) {
      this(link, Ecn.NOT_ECT);
    }

    Sender(Link link, Ecn ecn) {
      lane = link.lane(-1, traffic);
      this.ecn = ecn;
    }

    int marks() {
      return traffic.marked().packets();
    }

    void onFate(long arrivalMicros, Ecn field) {
      fates.add(arrivalMicros);
      fields.add(field);
    }

    Sender steady(long fromMicros, long gapMicros, int packets) {
      for (int i = 0; i < packets; i++) {
        long micros = fromMicros + i * gapMicros;
        timeline.at(micros, () -> lane.send(PACKET_BYTES, false, ecn, micros, this::onFate));
      }
      return this;
    }

    List<Long> arrivals() {
      return fates.stream().filter(micros -> micros != Link.LOST).toList();
    }
  }
}
