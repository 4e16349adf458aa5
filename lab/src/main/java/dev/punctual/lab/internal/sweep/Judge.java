package dev.punctual.lab.internal.sweep;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** Holds a draw to the guarantees. It asks for a reference run only if a verdict depends on it. */
public final class Judge {
  private static final double AUDIO_ON_TIME = 0.99;
  private static final double HALF = 0.5;

  private final Draw draw;
  private final BiFunction<Draw, Lineup, Measures> runner;
  private final Map<Lineup, Measures> runs = new EnumMap<>(Lineup.class);
  private final List<Verdict> verdicts = new ArrayList<>();

  private Judge(Draw draw, BiFunction<Draw, Lineup, Measures> runner) {
    this.draw = draw;
    this.runner = runner;
  }

  /**
   * Judges a draw.
   *
   * @param runner {@link Run#measure}, or a cache in front of it
   */
  public static Judgement judge(Draw draw, BiFunction<Draw, Lineup, Measures> runner) {
    Judge judge = new Judge(draw, runner);
    Measures ours = judge.run(Lineup.DEFAULT);
    judge.check(Check.LOAD, ours.peakLoad(), 1.15);
    judge.checkYielding(ours);
    judge.checkOverflow(ours);
    judge.checkAgainstClassic(ours);
    judge.checkNeighbours(ours);
    judge.checkAudio(ours);
    return new Judgement(
        draw.index(), draw.toString(), draw.isLinkLimited(), judge.runs, judge.verdicts);
  }

  private void checkYielding(Measures ours) {
    double slowing = ours.leastSlowing();
    if (draw.heavyLoss() > 0) {
      Measures tried = run(Lineup.HEAVY_LOSS);
      if (Double.isNaN(slowing) || tried.leastSlowing() < slowing) {
        slowing = tried.leastSlowing();
      }
      check(Check.RECOVERY, ratio(tried.closingBitsPerSecond(), ours.closingBitsPerSecond()), HALF);
    }
    check(Check.SLOWING, slowing, 0.05);
  }

  private void checkOverflow(Measures ours) {
    if (draw.others().kind() == Others.Kind.NONE) {
      boolean policed = draw.network().bottleneck() == Network.Bottleneck.POLICER;
      check(Check.OVERFLOW, ours.overflow(), policed ? 0.08 : 0.03);
    }
  }

  private void checkAgainstClassic(Measures ours) {
    Measures classic = run(Lineup.CLASSIC);
    check(Check.BYTES, ratio(ours.onTimeBytes(), classic.onTimeBytes()), 0.9);
    check(Check.FRAMES, ours.framesOnTime() - classic.framesOnTime(), -0.02);
  }

  private void checkNeighbours(Measures ours) {
    double theirs = ours.neighbourBitsPerSecond();
    if (draw.others().isTcp()) {
      double due =
          draw.network().bitsPerSecond(draw.fromSecond(), draw.toSecond())
              / (draw.calls().staying() + draw.others().flows());
      // Loss or a long path may keep TCP from an equal share whoever is beside it.
      if (theirs < HALF * due) {
        due = Math.min(due, run(Lineup.TCP).neighbourBitsPerSecond());
      }
      check(Check.TCP_SHARE, ratio(theirs, due), HALF);
    }
    if (draw.others().kind() == Others.Kind.CLASSIC) {
      check(Check.CLASSIC_SHARE, ratio(theirs, run(Lineup.CLASSIC).neighbourBitsPerSecond()), HALF);
    }
    if (draw.calls().staying() > 1 && draw.media().kind() == Media.Kind.VIDEO) {
      check(Check.FAIRNESS, ours.jainIndex(), 0.9);
    }
  }

  private void checkAudio(Measures ours) {
    if (draw.media().hasAudio() && audioCouldBeOnTime()) {
      check(Check.AUDIO, ours.audioOnTime(), AUDIO_ON_TIME);
    }
    check(Check.PADDING, ours.paddingBitsPerSecond() / 1e3, 10);
  }

  private boolean audioCouldBeOnTime() {
    List<Lineup> witnesses =
        draw.media().kind() == Media.Kind.AUDIO
            ? List.of(Lineup.DEFAULT, Lineup.CLASSIC)
            : List.of(Lineup.DEFAULT, Lineup.CLASSIC, Lineup.CLASSIC_AUDIO, Lineup.DEFAULT_AUDIO);
    return witnesses.stream().anyMatch(lineup -> run(lineup).audioOnTime() >= AUDIO_ON_TIME);
  }

  private Measures run(Lineup lineup) {
    return runs.computeIfAbsent(lineup, missing -> runner.apply(draw, missing));
  }

  /** A check whose figure the draw does not have does not apply. */
  private void check(Check check, double value, double bound) {
    if (!Double.isNaN(value)) {
      verdicts.add(new Verdict(check, value, bound));
    }
  }

  private static double ratio(double value, double reference) {
    return value == reference ? 1 : value / reference;
  }
}
