package dev.punctual.lab.internal.scenario;

import static dev.punctual.lab.internal.sim.Direction.FORWARD;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.gcc.Profile;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.RenoFlow;
import dev.punctual.lab.internal.sim.RenoSpec;
import dev.punctual.lab.internal.sim.Simulation;
import dev.punctual.lab.internal.sim.Source;
import dev.punctual.lab.internal.sim.VideoSource;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Common networks on which a controller that trusts its estimates collapses or starves. */
class OrdinaryNetworksTest {
  private static final double FROM = 20;
  private static final double TO = 35;
  private static final Delivery SOON = Delivery.within(ofMillis(200));

  private final List<Flow> calls = new ArrayList<>();
  private Simulation simulation;

  @Test
  void tenCallsShareALinkEvenlyAndOnTime() {
    start(link(5e6), 10);
    run();

    assertThat(framesOnTime()).isGreaterThan(0.99);
    assertThat(simulation.jainIndex(FROM, TO)).isGreaterThan(0.9);
    assertThat(simulation.utilisation(FORWARD, FROM, TO)).isGreaterThan(0.85);
  }

  @Test
  void callsDoNotKeepUpTheQueueOfADownloadThatHasEnded() {
    start(link(5e6), 4);
    simulation.add(RenoSpec.longLived().between(2, 10));
    run();

    assertThat(simulation.queueDelaysMillis(FORWARD, 5, 10).mean()).isGreaterThan(100);
    assertThat(simulation.queueDelaysMillis(FORWARD, FROM, TO).percentile(95)).isLessThan(70);
  }

  static Stream<Named<LinkSpec>> linksThatDrop() {
    return Stream.of(
        Named.of("policer", link(2e6).policer(50_000, 100e6)),
        Named.of("short queue", link(2e6).queue(ofMillis(20))),
        Named.of("deep token bucket", link(2e6).tokenBucket(300_000, 100e6)));
  }

  @ParameterizedTest
  @MethodSource("linksThatDrop")
  void overflowIsNotTakenForRandomLoss(LinkSpec link) {
    start(link, 2);
    run();

    assertThat(sum(call -> call.traffic().offered().bitsPerSecond(FROM, TO)))
        .isBetween(1.6e6, 2.15e6);
    assertThat(framesOnTime()).isGreaterThan(0.97);
  }

  @Test
  void heavyLossBringsTheRateDownToItsLowest() {
    start(link(10e6).loss(0.5), 1);
    run();

    assertThat(calls.get(0).traffic().offered().bitsPerSecond(10, TO)).isLessThan(150e3);
  }

  @Test
  void tcpKeepsHalfOfAnEqualShareBesideManyCalls() {
    start(link(5e6).queue(ofMillis(100)), 5);
    List<RenoFlow> downloads = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      downloads.add(simulation.add(RenoSpec.longLived().cubic().between(0.1 * i, TO)));
    }
    run();

    assertThat(downloads)
        .allSatisfy(
            tcp -> assertThat(tcp.traffic().deliveredBitsPerSecond(FROM, TO)).isGreaterThan(250e3));
    assertThat(sum(call -> call.traffic().deliveredBitsPerSecond(FROM, TO))).isGreaterThan(1e6);
  }

  @Test
  void classicKeepsHalfOfAnEqualShare() {
    start(link(5e6), 1);
    Flow classic = simulation.add(sending(new VideoSource(SOON), Profile.CLASSIC).startAt(0.01));
    run();

    assertThat(classic.traffic().deliveredBitsPerSecond(FROM, TO)).isGreaterThan(1.1e6);
  }

  @Test
  void audioBehindATokenBucketIsHardlyPadded() {
    simulation = new Simulation(link(2e6).tokenBucket(15_000, 1e9), 1);
    calls.add(simulation.add(sending(FixedSource.audio(32_000, SOON), Profile.DEFAULT)));
    run();

    assertThat(calls.get(0).traffic().padding().bitsPerSecond(0, TO)).isBetween(1.0, 10e3);
    assertThat(framesOnTime()).isEqualTo(1);
  }

  static Stream<Named<LinkSpec>> linksWithDelayThatIsNoQueue() {
    return Stream.of(
        Named.of("longer route", link(5e6).delaySeconds(Schedule.of(0.02).from(12, 0.045))),
        Named.of("jitter", link(5e6).jitter(ofMillis(30), ofMillis(90))),
        Named.of("bunching", link(5e6).bunching(ofMillis(102))),
        Named.of("stalls", link(5e6).stalls(ofMillis(70), ofMillis(524))));
  }

  @ParameterizedTest
  @MethodSource("linksWithDelayThatIsNoQueue")
  void delayThatIsNoQueueCostsLittleRate(LinkSpec link) {
    simulation = new Simulation(link, 1);
    Delivery delivery = Delivery.within(ofMillis(400));
    calls.add(simulation.add(sending(new VideoSource(delivery), Profile.DEFAULT)));
    run();

    assertThat(simulation.utilisation(FORWARD, FROM, TO)).isGreaterThan(0.65);
    assertThat(framesOnTime()).isGreaterThan(0.98);
  }

  private static LinkSpec link(double bitsPerSecond) {
    return LinkSpec.rate(bitsPerSecond).delay(ofMillis(20));
  }

  private static FlowSpec sending(Source source, Profile profile) {
    RateLimits limits = new RateLimits(50_000, 1_000_000, 20_000_000);
    return FlowSpec.sending(source)
        .options(ConnectionOptions.builder().congestionProfile(profile).rateLimits(limits).build());
  }

  private void start(LinkSpec link, int count) {
    simulation = new Simulation(link, 1);
    for (int i = 0; i < count; i++) {
      calls.add(simulation.add(sending(new VideoSource(SOON), Profile.DEFAULT).startAt(0.71 * i)));
    }
  }

  private void run() {
    simulation.runUntil(TO + 1);
  }

  private double sum(ToDoubleFunction<Flow> figure) {
    return calls.stream().mapToDouble(figure).sum();
  }

  private double framesOnTime() {
    List<BlockRecord> judged =
        calls.stream()
            .flatMap(call -> call.blocks().stream())
            .filter(block -> block.sentMicros() >= FROM * 1e6 && block.sentMicros() < TO * 1e6)
            .toList();
    return (double) judged.stream().filter(BlockRecord::onTime).count() / judged.size();
  }
}
