package dev.punctual.lab.internal.scenario;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.link.Traffic;
import dev.punctual.lab.internal.report.Chart;
import dev.punctual.lab.internal.report.HtmlReport;
import dev.punctual.lab.internal.sim.Direction;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.Simulation;
import java.util.ArrayList;
import java.util.List;

/** Sets out the results of scenarios as a table and as a page with plots. */
public final class ScenarioReport {
  private static final int RATE_STEPS = 150;
  private static final int QUEUE_STEPS = 400;

  private ScenarioReport() {}

  /** A row for each measure, with the mean over the seeds and the worst seed. */
  public static TextTable table(List<ScenarioResult> results) {
    TextTable table =
        new TextTable(
            "scenario", "measure", "target", "default (worst)", "classic (worst)", "result");
    results.forEach(result -> result.rows().forEach(table::add));
    return table;
  }

  /** The table, then each scenario's plots. */
  public static String html(List<ScenarioResult> results) {
    HtmlReport report =
        new HtmlReport("Congestion control scenarios")
            .paragraph("Means over the seeds, with the worst in brackets. The plots show seed 1.")
            .table(table(results));
    for (ScenarioResult result : results) {
      report.heading(result.scenario().name()).paragraph(result.scenario().description());
      result.charts().forEach(report::chart);
    }
    return report.toHtml();
  }

  /** The rates and the queue of each direction that carries a flow. */
  static List<Chart> charts(String profile, Simulation run) {
    List<Chart> charts = new ArrayList<>();
    for (Direction direction : Direction.values()) {
      List<Flow> flows = run.flows().stream().filter(f -> f.direction() == direction).toList();
      if (!flows.isEmpty()) {
        String title = profile + (direction == Direction.FORWARD ? ": " : ", way back: ");
        charts.add(rates(title + "delivered rate", run, direction, flows));
        charts.add(queue(title + "longest wait in the queue", run, direction));
      }
    }
    return charts;
  }

  private static Chart rates(String title, Simulation run, Direction direction, List<Flow> flows) {
    double endSecond = run.nowSeconds();
    double stepSeconds = endSecond / RATE_STEPS;
    Chart chart = new Chart(title, "Mbit/s").until(endSecond).height(150);
    chart.area("capacity", run.capacitySeries(direction, stepSeconds).scaled(1e-6));
    for (int i = 0; i < flows.size(); i++) {
      Traffic traffic = flows.get(i).traffic();
      chart.line("call " + (i + 1), traffic.deliveredSeries(stepSeconds, endSecond).scaled(1e-6));
    }
    if (flows.size() == 1) {
      chart.dashed("target", flows.get(0).targetSeries().scaled(1e-6));
    }
    if (!run.competitors().isEmpty()) {
      chart.line(
          "Reno",
          Traffic.series(stepSeconds, endSecond, (from, to) -> renoMegabits(run, from, to)));
    }
    return chart;
  }

  private static double renoMegabits(Simulation run, double fromSecond, double toSecond) {
    return run.competitors().stream()
        .mapToDouble(reno -> reno.traffic().deliveredBitsPerSecond(fromSecond, toSecond) / 1e6)
        .sum();
  }

  private static Chart queue(String title, Simulation run, Direction direction) {
    return new Chart(title, "ms")
        .until(run.nowSeconds())
        .height(90)
        .line(
            "queue",
            Traffic.series(
                run.nowSeconds() / QUEUE_STEPS,
                run.nowSeconds(),
                (from, to) -> run.queueDelaysMillis(direction, from, to).percentile(100)));
  }
}
