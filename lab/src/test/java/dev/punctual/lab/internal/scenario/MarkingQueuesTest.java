package dev.punctual.lab.internal.scenario;

import static dev.punctual.lab.internal.sim.Direction.FORWARD;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.gcc.Profile;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.RenoFlow;
import dev.punctual.lab.internal.sim.RenoSpec;
import dev.punctual.lab.internal.sim.Simulation;
import dev.punctual.lab.internal.sim.VideoSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The controller's answer to ECN marks. */
class MarkingQueuesTest {
  private static final double FROM = 10;
  private static final double TO = 25;
  private static final ConnectionOptions L4S = ConnectionOptions.builder().l4s(true).build();

  @ParameterizedTest
  @CsvSource({"8e6, 20", "10e6, 5", "20e6, 40"})
  void anL4sQueueStaysShortOnAFullLink(double bitsPerSecond, int delayMillis) {
    Simulation simulation = new Simulation(link(bitsPerSecond, delayMillis).dualQueue(), 1);
    simulation.add(video().options(L4S));

    simulation.runUntil(TO);

    assertThat(simulation.queueDelaysMillis(FORWARD, FROM, TO).percentile(99)).isLessThan(5);
    assertThat(simulation.utilisation(FORWARD, FROM, TO)).isGreaterThan(0.85);
  }

  @Test
  void l4sCallsShareEvenly() {
    Simulation simulation = new Simulation(link(12e6, 20).dualQueue(), 1);
    for (int i = 0; i < 3; i++) {
      simulation.add(video().options(L4S).startAt(0.71 * i));
    }

    simulation.runUntil(TO);

    assertThat(simulation.queueDelaysMillis(FORWARD, FROM, TO).percentile(99)).isLessThan(5);
    assertThat(simulation.jainIndex(FROM, TO)).isGreaterThan(0.9);
  }

  @Test
  void anL4sCallAndTcpBothKeepAShare() {
    Simulation simulation = new Simulation(link(10e6, 20).dualQueue(), 1);
    Flow call = simulation.add(video().options(L4S));
    RenoFlow download = simulation.add(RenoSpec.longLived().cubic());

    simulation.runUntil(TO);

    assertThat(download.traffic().deliveredBitsPerSecond(FROM, TO)).isGreaterThan(2.5e6);
    assertThat(call.traffic().deliveredBitsPerSecond(FROM, TO)).isGreaterThan(1e6);
  }

  @ParameterizedTest
  @EnumSource
  void classicMarksDoTheWorkOfDrops(Profile profile) {
    Simulation simulation = new Simulation(link(3e6, 20).codel().marking(), 1);
    ConnectionOptions options = ConnectionOptions.builder().congestionProfile(profile).build();
    Flow call = simulation.add(video().options(options));
    simulation.add(video().options(options).startAt(0.71));

    simulation.runUntil(TO + 1);

    assertThat(call.traffic().marked().packets()).isPositive();
    assertThat(call.traffic().lost().packets(FROM, TO)).isZero();
    assertThat(simulation.queueDelaysMillis(FORWARD, FROM, TO).mean()).isLessThan(20);
    assertThat(call.blocks().stream().filter(BlockRecord::onTime).count())
        .isGreaterThan((long) (0.97 * call.blocks().size()));
  }

  private static LinkSpec link(double bitsPerSecond, int delayMillis) {
    return LinkSpec.rate(bitsPerSecond).delay(ofMillis(delayMillis));
  }

  private static FlowSpec video() {
    return FlowSpec.sending(new VideoSource(Delivery.within(ofMillis(200))));
  }
}
