package dev.punctual.lab.internal.protocol;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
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
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** ECN from end to end, on paths that heed it and on faulty ones. */
class MarksTest {
  private static final LinkSpec LINK = LinkSpec.rate(5e6).delay(ofMillis(20));
  private static final ConnectionOptions L4S = ConnectionOptions.builder().l4s(true).build();

  @ParameterizedTest
  @EnumSource
  void theSenderHearsOfEveryMarkThoughAcksAreLost(Feedback feedback) {
    Simulation simulation = new Simulation(LINK.dualQueue(), LINK.loss(0.1), 1);
    Flow flow = simulation.add(bursts(5).options(feedback.options().l4s(true).build()));

    simulation.runUntil(6);

    assertThat(flow.count(Counter.PACKETS_MARKED))
        .isPositive()
        .isEqualTo(flow.traffic().marked().packets());
  }

  @Test
  void eachPathIsValidatedOnItsOwn() {
    LinkSpec bleaching = LinkSpec.rate(0.2e6).delay(ofMillis(20)).bleachesEcn(0);
    Simulation simulation = new Simulation(bleaching, 1);
    Flow flow = simulation.add(bursts(5).options(L4S).alsoOver(LINK.dualQueue()));

    simulation.runUntil(6);

    assertThat(flow.traffic().marked().packets()).isZero();
    assertThat(flow.count(Counter.PACKETS_MARKED)).isPositive();
  }

  @Test
  void anOutageDoesNotEndIt() {
    // Thinner than the source, since a sender that heeds marks gets none on a link with room.
    LinkSpec thin = LinkSpec.rate(1.5e6).delay(ofMillis(20));
    Simulation simulation = new Simulation(thin.dualQueue().outage(0, 1).outage(14, 16), 1);
    Flow flow = simulation.add(bursts(20).options(L4S));

    simulation.runUntil(20);

    assertThat(flow.traffic().marked().packets(17, 20)).isPositive();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3})
  void aCallOutlivesAPathThatDropsCapablePacketsBothWays(int fromSecond) {
    Simulation simulation = new Simulation(LINK.dropsEcn(fromSecond), LINK.dropsEcn(fromSecond), 1);
    Flow flow =
        simulation.add(
            FlowSpec.sending(
                FixedSource.audio(32_000, Delivery.within(ofMillis(200))).between(0, 60)));

    simulation.runUntil(61);

    assertThat(flow.blocks()).hasSize(3000);
    assertThat(flow.blocks().stream().filter(block -> !block.onTime()))
        .hasSizeLessThan(75)
        .extracting(BlockRecord::sentMicros)
        .allMatch(micros -> micros >= fromSecond * 900_000L);
  }

  private static FlowSpec bursts(double seconds) {
    return FlowSpec.sending(
        new FixedSource(2_000_000, 10, Delivery.reliable()).between(0, seconds));
  }
}
