package dev.punctual.lab.internal.sweep;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a sweep keeps of one draw.
 *
 * @param runs the measures of each run that the verdicts needed
 * @param verdicts one for each check that applies
 */
public record Judgement(
    int index, String description, Map<Lineup, Measures> runs, List<Verdict> verdicts) {
  public Optional<Verdict> verdict(Check check) {
    return verdicts.stream().filter(verdict -> verdict.check() == check).findFirst();
  }

  public List<Verdict> broken() {
    return verdicts.stream().filter(verdict -> !verdict.holds()).toList();
  }
}
