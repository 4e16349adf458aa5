package dev.punctual.lab.internal.sweep;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a sweep keeps of one draw.
 *
 * @param linkLimited see {@link Draw#isLinkLimited}
 * @param runs the measures of each run that the verdicts needed
 * @param verdicts one for each check that applies
 */
public record Judgement(
    int index,
    String description,
    boolean linkLimited,
    Map<Lineup, Measures> runs,
    List<Verdict> verdicts) {
  public Optional<Verdict> verdict(Check check) {
    return verdicts.stream().filter(verdict -> verdict.check() == check).findFirst();
  }

  public List<Verdict> broken() {
    return verdicts.stream().filter(verdict -> !verdict.holds()).toList();
  }
}
