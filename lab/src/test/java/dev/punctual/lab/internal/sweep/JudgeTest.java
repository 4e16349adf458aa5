package dev.punctual.lab.internal.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rules of the guarantees, on measures that are made up. */
class JudgeTest {
  private static final Draw ALONE =
      find(
          draw ->
              draw.heavyLoss() > 0
                  && draw.network().bottleneck() == Network.Bottleneck.DROP_TAIL
                  && draw.calls().staying() > 1
                  && draw.media().kind() == Media.Kind.VIDEO
                  && draw.media().hasAudio());

  @ParameterizedTest
  @CsvSource({
    "LOAD, load, 1.15, 1.16",
    "SLOWING, slowing, 0.05, 0.04",
    "OVERFLOW, overflow, 0.03, 0.031",
    "BYTES, bytes, 0.9, 0.89",
    "FRAMES, frames, 0.98, 0.979",
    "FAIRNESS, jain, 0.9, 0.89",
    "AUDIO, audio, 0.99, 0.989",
    "PADDING, padding, 10000, 10100"
  })
  void figureHoldsAtItsBoundAndBreaksPastIt(Check check, String name, double at, double past) {
    assertThat(broken(ALONE, Map.of(Lineup.DEFAULT, with(name, at)))).isEmpty();
    assertThat(broken(ALONE, Map.of(Lineup.DEFAULT, with(name, past)))).containsExactly(check);
  }

  @Test
  void heavyLossRunMustSlowAndRecover() {
    assertThat(broken(ALONE, Map.of(Lineup.HEAVY_LOSS, with("slowing", 0))))
        .containsExactly(Check.SLOWING);
    assertThat(broken(ALONE, Map.of(Lineup.HEAVY_LOSS, with("closing", 0.49))))
        .containsExactly(Check.RECOVERY);
  }

  @Test
  void policerIsAllowedMoreOverflowAndOtherTrafficExcusesIt() {
    Draw policed =
        find(
            draw ->
                draw.network().bottleneck() == Network.Bottleneck.POLICER
                    && draw.others().kind() == Others.Kind.NONE);

    assertThat(broken(policed, Map.of(Lineup.DEFAULT, with("overflow", 0.08)))).isEmpty();
    assertThat(broken(policed, Map.of(Lineup.DEFAULT, with("overflow", 0.081)))).hasSize(1);
    assertThat(broken(beside(Others.Kind.UDP), Map.of(Lineup.DEFAULT, with("overflow", 1))))
        .isEmpty();
  }

  @Test
  void tcpIsDueAnEqualShareUnlessItGetsLessBesideTcp() {
    Draw draw = beside(Others.Kind.LONG_TCP);
    double equal =
        draw.network().bitsPerSecond(draw.fromSecond(), draw.toSecond())
            / (draw.calls().staying() + draw.others().flows());
    Measures starved = with("neighbour", 0.49 * equal);

    assertThat(broken(draw, Map.of(Lineup.DEFAULT, with("neighbour", 0.5 * equal)))).isEmpty();
    assertThat(broken(draw, Map.of(Lineup.DEFAULT, starved))).containsExactly(Check.TCP_SHARE);
    assertThat(
            broken(
                draw, Map.of(Lineup.DEFAULT, starved, Lineup.TCP, with("neighbour", 0.9 * equal))))
        .isEmpty();
  }

  @Test
  void classicIsDueWhatItHasBesideClassic() {
    Draw draw = beside(Others.Kind.CLASSIC);

    assertThat(broken(draw, Map.of(Lineup.DEFAULT, with("neighbour", 0.5e9)))).isEmpty();
    assertThat(broken(draw, Map.of(Lineup.DEFAULT, with("neighbour", 0.49e9))))
        .containsExactly(Check.CLASSIC_SHARE);
  }

  @Test
  void lateAudioIsExcusedOnlyIfNoRunHasItOnTime() {
    Measures late = with("audio", 0.9);

    assertThat(Judge.judge(ALONE, (draw, lineup) -> late).verdict(Check.AUDIO)).isEmpty();
    assertThat(
            broken(
                ALONE,
                Map.of(Lineup.DEFAULT, late, Lineup.CLASSIC, late, Lineup.CLASSIC_AUDIO, late)))
        .containsExactly(Check.AUDIO);
  }

  @Test
  void twoInAHundredAreExcusedButNotFromTheFirstTwoGuarantees() {
    assertThat(tally(100, with("bytes", 1.2), 2, with("overflow", 1)).passes()).isTrue();
    assertThat(tally(100, with("bytes", 1.2), 3, with("overflow", 1)).passes()).isFalse();
    assertThat(tally(100, with("bytes", 1.2), 1, with("load", 2)).passes()).isFalse();
    assertThat(tally(100, with("bytes", 1.2), 1, with("slowing", 0)).passes()).isFalse();
  }

  @Test
  void medianGainIsPartOfTheFourth() {
    Tally tally = tally(9, with("bytes", 1.19), 4, with("bytes", 5));

    assertThat(tally.medianGain()).isEqualTo(1.19);
    assertThat(tally.holds(Guarantee.NEVER_MUCH_WORSE)).isFalse();
  }

  @Test
  void drawThatCrashesFailsTheSweepAndSparesTheOthers() throws InterruptedException {
    Sweep sweep =
        new Sweep(
            1,
            Recordings.synthetic(),
            (draw, lineup) -> {
              if (draw.index() == 1) {
                throw new IllegalStateException("delivered twice");
              }
              return with("bytes", lineup == Lineup.DEFAULT ? 2 : 1);
            });

    Tally tally = sweep.judge(3, 2, done -> {});

    assertThat(tally.judgements()).extracting(Judgement::index).containsExactly(0, 2);
    assertThat(tally.crashes().get(1)).contains("delivered twice");
    assertThat(tally.passes()).isFalse();
    assertThat(sweep.judge(List.of(0, 2), 1, done -> {}).passes()).isTrue();
  }

  private static Tally tally(int draws, Measures usual, int odd, Measures oddMeasures) {
    List<Judgement> all =
        new ArrayList<>(
            Collections.nCopies(draws - odd, judge(ALONE, Map.of(Lineup.DEFAULT, usual))));
    all.addAll(Collections.nCopies(odd, judge(ALONE, Map.of(Lineup.DEFAULT, oddMeasures))));
    return new Tally(all, new TreeMap<>());
  }

  private static List<Check> broken(Draw draw, Map<Lineup, Measures> runs) {
    return judge(draw, runs).broken().stream().map(Verdict::check).toList();
  }

  private static Judgement judge(Draw draw, Map<Lineup, Measures> runs) {
    return Judge.judge(draw, (same, lineup) -> runs.getOrDefault(lineup, with("load", 1)));
  }

  /** A faultless run but for one figure. */
  private static Measures with(String name, double value) {
    Map<String, Double> odd = Map.of(name, value);
    return new Measures(
        odd.getOrDefault("load", 1.0),
        odd.getOrDefault("slowing", Double.NaN),
        odd.getOrDefault("closing", 1.0),
        odd.getOrDefault("overflow", 0.0),
        odd.getOrDefault("bytes", 1.0),
        odd.getOrDefault("frames", 1.0),
        odd.getOrDefault("neighbour", 1e9),
        odd.getOrDefault("jain", 1.0),
        odd.getOrDefault("audio", 1.0),
        odd.getOrDefault("padding", 0.0));
  }

  private static Draw beside(Others.Kind kind) {
    return find(draw -> draw.others().kind() == kind);
  }

  private static Draw find(Predicate<Draw> wanted) {
    return IntStream.range(0, 10_000)
        .mapToObj(index -> Draw.of(1, index))
        .filter(wanted)
        .findFirst()
        .orElseThrow();
  }
}
