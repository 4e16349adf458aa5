package dev.punctual.lab.internal.challenge;

import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.TextTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The scores of some settings on the challenge's cases, beside the published ones. */
public final class Scoreboard {
  private final List<ChallengeCase> cases;
  private final Map<String, double[]> entrants = new LinkedHashMap<>();

  public Scoreboard(List<ChallengeCase> cases) {
    this.cases = List.copyOf(cases);
  }

  /** Runs every case with these options, and adds a column of the means over the seeds. */
  public Scoreboard add(String name, ConnectionOptions options, long... seeds) {
    entrants.put(
        name,
        cases.parallelStream()
            .mapToDouble(
                one ->
                    Arrays.stream(seeds)
                        .mapToDouble(seed -> one.score(options, seed))
                        .average()
                        .orElseThrow())
            .toArray());
    return this;
  }

  public List<String> scenarios() {
    return cases.stream().map(ChallengeCase::scenario).distinct().toList();
  }

  /** A column's mean over all cases. */
  public double mean(String name) {
    return mean(scores(name), one -> true);
  }

  /** A column's mean over one scenario's cases. */
  public double mean(String name, String scenario) {
    return mean(scores(name), one -> one.scenario().equals(scenario));
  }

  /** A row for each case, each scenario's mean and the mean of all. */
  public TextTable table() {
    Map<String, double[]> columns = new LinkedHashMap<>(entrants);
    if (cases.stream().anyMatch(one -> one.published().isPresent())) {
      columns.put("reno", published(ChallengeCase.Published::reno));
      columns.put("best entry", published(ChallengeCase.Published::bestEntry));
      columns.put("bound", published(ChallengeCase.Published::capacityBound));
    }
    columns.put("all on time", cases.stream().mapToDouble(ChallengeCase::fullScore).toArray());
    List<String> header = new ArrayList<>(List.of("case"));
    header.addAll(columns.keySet());
    TextTable table = new TextTable(header);
    for (ChallengeCase one : cases) {
      table.add(row(one.scenario() + " " + one.network(), columns, one::equals));
    }
    for (String scenario : scenarios()) {
      table.add(row("mean of " + scenario, columns, one -> one.scenario().equals(scenario)));
    }
    return table.add(row("mean", columns, one -> true));
  }

  @Override
  public String toString() {
    return table().toString();
  }

  private List<String> row(
      String label, Map<String, double[]> columns, Predicate<ChallengeCase> included) {
    List<String> cells = new ArrayList<>(List.of(label));
    columns.values().forEach(scores -> cells.add(TextTable.decimal(mean(scores, included), 1)));
    return cells;
  }

  private double[] published(ToDoubleFunction<ChallengeCase.Published> figure) {
    return cases.stream()
        .mapToDouble(one -> one.published().map(figure::applyAsDouble).orElse(Double.NaN))
        .toArray();
  }

  private double[] scores(String name) {
    return Objects.requireNonNull(entrants.get(name), name);
  }

  private double mean(double[] scores, Predicate<ChallengeCase> included) {
    return IntStream.range(0, scores.length)
        .filter(i -> included.test(cases.get(i)))
        .mapToDouble(i -> scores[i])
        .average()
        .orElse(Double.NaN);
  }
}
