package dev.punctual.lab.internal.sim;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The traffic, sources and hosts that a simulation can have. */
class LoadsTest {
  private static final Delivery FRAME = Delivery.within(ofSeconds(1));

  @Test
  void cubicReturnsToItsPlateauWhenTheStandardSays() {
    Cubic cubic = new Cubic();
    double window = cubic.afterLoss(1000);
    assertThat(window).isEqualTo(700);

    long nowMicros = 0;
    for (; window < 999.9; nowMicros += (long) (100_000 / window)) {
      window = cubic.afterAck(window, 100_000, nowMicros);
    }
    assertThat(nowMicros / 1e6).isCloseTo(Math.cbrt(300 / 0.4), within(0.7));
  }

  @Test
  void cubicFillsALongPathWithASmallQueueBetterThanReno() {
    LinkSpec link = LinkSpec.rate(20e6).delay(ofMillis(100)).queue(ofMillis(20));

    assertThat(utilisation(link, RenoSpec.longLived().cubic())).isGreaterThan(0.9);
    assertThat(utilisation(link, RenoSpec.longLived())).isLessThan(0.85);
  }

  @Test
  void codelKeepsTcpsQueueShort() {
    Simulation simulation = new Simulation(LinkSpec.rate(10e6).delay(ofMillis(10)).codel(), 1);
    RenoFlow tcp = simulation.add(RenoSpec.longLived().cubic());
    simulation.runUntil(20);

    assertThat(tcp.traffic().queueDelaysMillis(5, 20).percentile(95)).isBetween(4.0, 15.0);
    assertThat(simulation.utilisation(Direction.FORWARD, 5, 20)).isGreaterThan(0.9);
  }

  @Test
  void onOffTcpIsBusyOnlyWhileItDownloads() {
    Simulation simulation = new Simulation(LinkSpec.rate(1e6).delay(ofMillis(2)), 1);
    RenoFlow tcp = simulation.add(RenoSpec.onOff(120_000, 120_000, ofSeconds(3)));
    simulation.runUntil(100);

    assertThat(tcp.busySeconds(0, 100)).isCloseTo(tcp.downloads(), withinPercentage(10));
  }

  @Test
  void udpKeepsItsRateWhateverIsLost() {
    Simulation simulation = new Simulation(LinkSpec.rate(1e6), 1);
    UdpFlow udp = simulation.addUdp(2e6, 1, 11);
    simulation.runUntil(12);

    assertThat(udp.traffic().offered().bitsPerSecond(0, 20)).isCloseTo(1e6, withinPercentage(0.1));
    assertThat(udp.traffic().lossFraction(3, 11)).isCloseTo(0.5, within(0.01));
  }

  @Test
  void encoderLagsAndMisses() {
    Simulation simulation = new Simulation(LinkSpec.rate(Schedule.of(8e6)).delay(ofMillis(5)), 1);
    VideoSource video = new VideoSource(FRAME).variation(0).lag(ofSeconds(1)).miss(0.2);
    RateLimits limits = new RateLimits(50_000, 240_000, 2_400_000);
    Flow flow =
        simulation.add(
            FlowSpec.sending(video)
                .options(ConnectionOptions.builder().rateLimits(limits).build()));
    simulation.runUntil(30);

    List<Integer> sizes = flow.blocks().stream().map(BlockRecord::sizeBytes).toList();
    assertThat(sizes.subList(0, 31)).containsOnly(sizes.get(0));
    assertThat(sizes.get(0)).isCloseTo(1200, withinPercentage(1));
    assertThat(sizes).endsWith(12_000);
  }

  @Test
  void stalledReceiverSeesBlocksLateAndLosesNone() {
    Simulation simulation = new Simulation(LinkSpec.rate(8e6).delay(ofMillis(10)).fqCodel(), 1);
    Flow flow =
        simulation.add(
            FlowSpec.sending(FixedSource.audio(32_000, FRAME).between(0, 30))
                .receiverStalls(ofMillis(200), ofSeconds(2)));
    simulation.runToEnd();

    assertThat(flow.blocks()).allMatch(BlockRecord::onTime);
    assertThat(flow.blocks().stream().map(b -> b.arrivedMicros().orElseThrow() - b.sentMicros()))
        .anyMatch(micros -> micros > 190_000)
        .filteredOn(micros -> micros < 20_000)
        .hasSizeBetween(1100, 1450);
  }

  private static double utilisation(LinkSpec link, RenoSpec tcp) {
    Simulation simulation = new Simulation(link, 1);
    simulation.add(tcp);
    return simulation.runUntil(80).utilisation(Direction.FORWARD, 20, 80);
  }
}
