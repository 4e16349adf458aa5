package dev.punctual.lab.internal.protocol;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PacketSizeTest {
  private static final LinkSpec LINK = LinkSpec.rate(10e6).delay(ofMillis(20));
  private static final int OVERHEAD_BYTES = 56;

  private Simulation simulation;
  private Flow flow;
  private PacketTimes receiver;
  private int mtuBytes = 1500;

  @ParameterizedTest
  @CsvSource({"1500, 1500", "1492, 1420", "1400, 1360", "1280, 1280", "1279, 1228", "1228, 1228"})
  void findsTheLargestSizeAndCountsNoProbeAsLost(int pathBytes, int foundBytes) {
    start(LINK.mtuBytes(pathBytes), 3);

    simulation.runToEnd();

    assertThat(largestSince(2)).isEqualTo(foundBytes);
    assertThat(flow.count(Counter.PACKETS_LOST)).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1228, 1260, 1279})
  void aPathThatShrinksToWhatAHandshakeNeedsStillCarriesEveryBlock(int pathBytes) {
    start(LINK, 4);
    simulation.runUntil(1);

    mtuBytes = pathBytes;
    simulation.runUntil(10);

    assertThat(largestSince(2)).isEqualTo(1228);
    assertThat(flow.blocks()).allMatch(BlockRecord::onTime);
  }

  @Test
  void probeLostByChanceIsTriedAgain() {
    start(LINK.outage(0, 0.001), 2);

    simulation.runToEnd();

    assertThat(largestSince(1)).isEqualTo(1500);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 100, 1200})
  void escapesABlackHoleWhateverStillGetsThrough(int smallBlockBytes) {
    start(LINK, 6);
    if (smallBlockBytes > 0) {
      flow.sender()
          .play(new FixedSource(smallBlockBytes * 8L * 25, 25, Delivery.reliable()).between(0, 6));
    }
    simulation.runUntil(1);

    mtuBytes = 1400;
    simulation.runUntil(10);

    assertThat(largestSince(3)).isEqualTo(1360);
    assertThat(flow.blocks()).allMatch(BlockRecord::onTime);
  }

  @Test
  void searchesAgainAfterAMinute() {
    mtuBytes = 1280;
    start(LINK, 65);
    simulation.runUntil(5);

    mtuBytes = 1500;
    simulation.runUntil(59);
    assertThat(largestSince(0)).isEqualTo(1280);
    simulation.runToEnd();
    assertThat(largestSince(63)).isEqualTo(1500);
  }

  private void start(LinkSpec link, int seconds) {
    simulation = new Simulation(link, 1);
    ConnectionOptions options =
        ConnectionOptions.builder()
            .rateLimits(new RateLimits(1_000_000, 1_000_000, 1_000_000))
            .build();
    flow =
        simulation.add(
            FlowSpec.sending(new FixedSource(400_000, 10, Delivery.reliable()).between(0, seconds))
                .options(options));
    flow.sender()
        .filterOutgoing((number, frames) -> frames.remaining() + OVERHEAD_BYTES <= mtuBytes);
    receiver = PacketTimes.of(flow.receiver());
  }

  private int largestSince(long second) {
    return receiver.received.stream()
        .filter(packet -> packet.micros() >= second * 1_000_000)
        .mapToInt(PacketTimes.Passage::wireBytes)
        .max()
        .orElseThrow();
  }
}
