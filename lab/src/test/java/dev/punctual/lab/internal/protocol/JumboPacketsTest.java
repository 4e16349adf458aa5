package dev.punctual.lab.internal.protocol;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JumboPacketsTest {
  private static final int OVERHEAD_BYTES = 56;

  private Simulation simulation;
  private Flow flow;
  private PacketTimes receiver;
  private int pathBytes = Integer.MAX_VALUE;
  private int oversizedPackets;

  @ParameterizedTest
  @CsvSource({
    "1000, 100, 9000, 9000",
    "1000, 100, 4000, 4000",
    "1000, 100, 1500, 1500",
    "1000, 20, 9000, 1500",
    "200, 100, 9000, 1500"
  })
  void onlyAFastFlowOnAFastLinkUsesThem(
      int linkMegabits, int flowMegabits, int mtuBytes, int usedBytes) {
    start(link(linkMegabits).mtuBytes(mtuBytes), flowMegabits, Delivery.reliable());

    simulation.runToEnd();

    assertThat(largestBetween(0, 3)).isEqualTo(usedBytes);
    assertThat(flow.blocks()).allMatch(BlockRecord::onTime);
  }

  @Test
  void aSwitchThatDropsThemCostsThreeProbes() {
    pathBytes = 1500;
    start(link(1000), 100, Delivery.reliable());

    simulation.runToEnd();

    assertThat(oversizedPackets).isEqualTo(3);
    assertThat(largestBetween(2, 3)).isEqualTo(1500);
    assertThat(flow.count(Counter.PACKETS_LOST)).isZero();
  }

  @Test
  void noBlockIsLostWhenThePathStopsCarryingThem() {
    start(link(1000), 100, Delivery.reliable());
    simulation.runUntil(1.5);
    assertThat(largestBetween(1, 1.5)).isEqualTo(9000);

    pathBytes = 1500;
    simulation.runToEnd();

    assertThat(largestBetween(2.5, 3)).isEqualTo(1500);
    assertThat(flow.blocks()).allMatch(BlockRecord::onTime);
  }

  @Test
  void packetsShrinkAgainWhenTheFlowSlows() {
    start(link(1000), 100, Delivery.reliable());
    flow.sender().play(new FixedSource(5_000_000, 30, Delivery.reliable()).between(0, 5));

    simulation.runToEnd();

    assertThat(largestBetween(2, 3)).isEqualTo(9000);
    assertThat(largestBetween(4, 5)).isEqualTo(1500);
  }

  @Test
  void repairStillRebuildsBlocks() {
    start(link(1000).delay(ofMillis(10)).loss(0.01), 100, Delivery.within(ofMillis(20)));

    simulation.runToEnd();

    assertThat(largestBetween(2, 3)).isGreaterThan(1500);
    assertThat(flow.receiver().count(Counter.REBUILT_BYTES)).isPositive();
    assertThat(flow.blocks().subList(240, 360))
        .filteredOn(BlockRecord::onTime)
        .hasSizeGreaterThan(114);
  }

  private static LinkSpec link(int megabits) {
    return LinkSpec.rate(1e6 * megabits).delay(ofMillis(1)).mtuBytes(9000);
  }

  private void start(LinkSpec link, int flowMegabits, Delivery delivery) {
    simulation = new Simulation(link, 1);
    flow =
        simulation.add(
            FlowSpec.sending(
                new FixedSource(1_000_000L * flowMegabits, 120, delivery).between(0, 3)));
    flow.sender()
        .filterOutgoing(
            (number, frames) -> {
              boolean fits = frames.remaining() + OVERHEAD_BYTES <= pathBytes;
              oversizedPackets += fits ? 0 : 1;
              return fits;
            });
    receiver = PacketTimes.of(flow.receiver());
  }

  private int largestBetween(double fromSecond, double toSecond) {
    return receiver.received.stream()
        .filter(packet -> packet.micros() >= 1e6 * fromSecond && packet.micros() < 1e6 * toSecond)
        .mapToInt(PacketTimes.Passage::wireBytes)
        .max()
        .orElseThrow();
  }
}
