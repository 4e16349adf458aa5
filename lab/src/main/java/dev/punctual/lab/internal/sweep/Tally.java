package dev.punctual.lab.internal.sweep;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.Series;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Predicate;

/**
 * How the draws of a sweep stand against the guarantees.
 *
 * @param crashes by index, what was thrown in each draw that could not be judged
 */
public record Tally(List<Judgement> judgements, SortedMap<Integer, String> crashes) {
  private static final double LEAST_MEDIAN_GAIN = 1.2;

  public boolean passes() {
    return crashes.isEmpty() && Arrays.stream(Guarantee.values()).allMatch(this::holds);
  }

  public boolean holds(Guarantee guarantee) {
    return isRarelyBroken(guarantee)
        && (guarantee != Guarantee.NEVER_MUCH_WORSE || medianGain() >= LEAST_MEDIAN_GAIN);
  }

  /** Whether few enough draws break it. The median that the fourth also bounds is left aside. */
  public boolean isRarelyBroken(Guarantee guarantee) {
    Predicate<Verdict> its = verdict -> verdict.check().guarantee() == guarantee;
    return breaking(its) <= guarantee.breaksAllowed(having(its));
  }

  /** The median, over all draws, of the default profile's on-time bytes over classic's. */
  public double medianGain() {
    return medianGain(judgements);
  }

  /** The same median over the draws whose sources could use more than the link has. */
  public double linkLimitedMedianGain() {
    return medianGain(judgements.stream().filter(Judgement::linkLimited).toList());
  }

  private static double medianGain(List<Judgement> judgements) {
    Series gains = new Series();
    for (Judgement judgement : judgements) {
      judgement.verdict(Check.BYTES).ifPresent(verdict -> gains.add(0, verdict.value()));
    }
    return gains.percentile(50);
  }

  /** The draw that breaks a check by most, if any breaks it. */
  public Optional<Judgement> worst(Check check) {
    return judgements.stream()
        .filter(judgement -> judgement.verdict(check).filter(one -> !one.holds()).isPresent())
        .max(Comparator.comparingDouble(draw -> draw.verdict(check).orElseThrow().excess()));
  }

  /** A row for each guarantee, and under it one for each of its checks if it has several. */
  public TextTable table() {
    TextTable table = new TextTable("guarantee", "broken in", "of", "allowed", "result");
    for (Guarantee guarantee : Guarantee.values()) {
      Predicate<Verdict> its = verdict -> verdict.check().guarantee() == guarantee;
      table.add(
          guarantee.title(),
          "" + breaking(its),
          "" + having(its),
          "" + guarantee.breaksAllowed(having(its)),
          having(its) == 0 ? "not tried" : holds(guarantee) ? "holds" : "FAILS");
      List<Check> checks =
          Arrays.stream(Check.values()).filter(check -> check.guarantee() == guarantee).toList();
      for (Check check : checks.size() > 1 ? checks : List.<Check>of()) {
        Predicate<Verdict> one = verdict -> verdict.check() == check;
        table.add("     " + check.figure(), "" + breaking(one), "" + having(one), "", "");
      }
    }
    return table;
  }

  @Override
  public String toString() {
    return table()
        + "Median of on-time bytes over classic's: %s (at least %s)%n"
            .formatted(TextTable.decimal(medianGain(), 3), LEAST_MEDIAN_GAIN)
        + "The same in the %s draws whose video could use more than the link: %s%n"
            .formatted(
                judgements.stream().filter(Judgement::linkLimited).count(),
                TextTable.decimal(linkLimitedMedianGain(), 3))
        + (crashes.isEmpty() ? "" : "Draws that crashed: %s%n".formatted(crashes.keySet()));
  }

  private int breaking(Predicate<Verdict> chosen) {
    return having(chosen.and(verdict -> !verdict.holds()));
  }

  private int having(Predicate<Verdict> chosen) {
    return (int)
        judgements.stream().filter(one -> one.verdicts().stream().anyMatch(chosen)).count();
  }
}
