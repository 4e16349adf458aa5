package dev.punctual.lab.internal.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SweepTest {
  private static final int MOST_BROKEN_CHECKS = 10;
  private static final Sweep SWEEP = new Sweep(1, Recordings.synthetic(), Run::measure);
  private static final List<Draw> DRAWS = IntStream.range(0, 100).mapToObj(SWEEP::draw).toList();

  /** The slowest links are the hardest on a controller, and the cheapest to simulate. */
  private static final List<Integer> QUICK =
      DRAWS.stream()
          .filter(draw -> draw.network().bitsPerSecond(0, draw.toSecond()) < 3e6)
          .map(Draw::index)
          .limit(16)
          .toList();

  @Test
  void quickSweep() throws InterruptedException {
    Tally tally = SWEEP.judge(QUICK, 2, done -> {});

    assertThat(tally.crashes()).isEmpty();
    assertThat(tally.judgements().stream().flatMap(judgement -> judgement.verdicts().stream()))
        .extracting(verdict -> verdict.check().guarantee())
        .contains(Guarantee.values());
    assertThat(tally.holds(Guarantee.NO_COLLAPSE)).as("%s", tally).isTrue();
    assertThat(tally.holds(Guarantee.YIELDS)).as("%s", tally).isTrue();
    // The other guarantees do not hold in every draw yet; this keeps them from getting worse.
    assertThat(tally.judgements().stream().flatMap(judgement -> judgement.broken().stream()))
        .hasSizeLessThanOrEqualTo(MOST_BROKEN_CHECKS);
  }

  @Test
  void drawAndItsRunsDependOnlyOnSeedAndIndex() {
    int index = QUICK.get(0);

    assertThat(Run.measure(Draw.of(1, index), Lineup.DEFAULT))
        .isEqualTo(Run.measure(DRAWS.get(index), Lineup.DEFAULT));
    assertThat(Draw.of(2, index).toString()).isNotEqualTo(DRAWS.get(index).toString());
  }

  @Test
  void drawsHaveEveryKind() {
    assertThat(DRAWS.stream().map(draw -> draw.network().bottleneck()))
        .contains(Network.Bottleneck.values());
    assertThat(DRAWS.stream().map(draw -> draw.network().disturbance()))
        .contains(Network.Disturbance.values());
    assertThat(DRAWS.stream().map(draw -> draw.media().kind())).contains(Media.Kind.values());
    assertThat(DRAWS.stream().map(draw -> draw.others().kind())).contains(Others.Kind.values());
    assertThat(DRAWS.stream().map(draw -> draw.feedback().kind())).contains(Feedback.Kind.values());
  }

  @Test
  void sourcesFitAndTheDeadlineIsInReach() {
    for (Draw draw : DRAWS) {
      assertThat(draw.calls().all().size() * draw.media().lowestWireBitsPerSecond())
          .isLessThanOrEqualTo(draw.network().bitsPerSecond(10, 20) / 2);
      assertThat(draw.media().deadline().toNanos() / 1000)
          .isGreaterThan(draw.network().forward().delayMicros(30_000_000));
    }
  }

  @Test
  void spellOfHeavyLossPutsTheSecondGuaranteeToTheTest() {
    assertThat(QUICK.stream().map(DRAWS::get).filter(draw -> draw.heavyLoss() > 0))
        .anyMatch(draw -> !Double.isNaN(Run.measure(draw, Lineup.HEAVY_LOSS).leastSlowing()));
  }
}
