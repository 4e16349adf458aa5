package dev.punctual.lab.internal.sweep;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.cli.internal.TextTable.percent;
import static dev.punctual.lab.internal.sweep.Run.sum;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.link.Traffic;
import dev.punctual.lab.internal.report.Chart;
import dev.punctual.lab.internal.report.HtmlReport;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.Direction;
import dev.punctual.lab.internal.sim.Flow;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** One draw in detail: its verdicts, and each of its runs second by second and in plots. */
public final class Replay {
  private static final double PLOT_STEP_SECONDS = 0.25;

  private final Draw draw;
  private final List<Run> runs = new ArrayList<>();
  private final Judgement judgement;

  public Replay(Draw draw) {
    this.draw = draw;
    judgement =
        Judge.judge(
            draw,
            (same, lineup) -> {
              Run run = new Run(same, lineup).finish();
              runs.add(run);
              return Measures.of(run);
            });
  }

  public Judgement judgement() {
    return judgement;
  }

  public String toText() {
    StringBuilder text = new StringBuilder();
    for (Run run : runs) {
      text.append("%s, rates in kbit/s%n%s%n".formatted(title(run), seconds(run)));
    }
    return text + "Draw %s: %s%n%s%n%s".formatted(draw.index(), draw, span(), verdicts());
  }

  public String toHtml() {
    HtmlReport report =
        new HtmlReport("Draw " + draw.index())
            .paragraph(draw.toString())
            .paragraph(span())
            .table(verdicts());
    for (Run run : runs) {
      report.heading(title(run)).chart(rates(run));
      if (!run.ours().isEmpty()) {
        report.chart(targets(run)).chart(queue(run)).chart(fates(run));
      }
    }
    return report.toHtml();
  }

  /** A row for each second of a finished run. Rates are in kbit/s, of our flows together. */
  public static TextTable seconds(Run run) {
    TextTable table =
        new TextTable(
            "second",
            "capacity",
            "offered",
            "delivered",
            "padding",
            "others",
            "targets",
            "queue ms",
            "loss",
            "overflow",
            "frames",
            "audio");
    List<Series> targets = run.ours().stream().map(Flow::targetSeries).toList();
    for (int second = 0; second < run.draw().toSecond(); second++) {
      double from = second;
      double to = Math.min(from + 1, run.draw().toSecond());
      List<BlockRecord> blocks = Measures.blocks(run, from, to);
      table.add(
          "" + second,
          kilo(run.draw().network().bitsPerSecond(from, to)),
          kilo(offered(run, from, to)),
          kilo(delivered(run, from, to)),
          kilo(padding(run, from, to)),
          kilo(others(run, from, to)),
          range(targets, from, to),
          decimal(queueMillis(run, from, to, 95), 0),
          percent(loss(run, from, to)),
          percent(sum(run.ours(), t -> t.overflowed().packets(from, to)) / packets(run, from, to)),
          percent(Measures.framesOnTime(run, blocks)),
          percent(Measures.onTime(blocks, Media.AUDIO_PRIORITY)));
    }
    return table;
  }

  private String span() {
    return "Judged from %s to %s."
        .formatted(Words.second(draw.fromSecond()), Words.second(draw.toSecond()));
  }

  private String title(Run run) {
    return switch (run.lineup()) {
      case DEFAULT -> "The default profile";
      case CLASSIC -> "Classic";
      case TCP -> "TCP in place of our flows";
      case DEFAULT_AUDIO -> "The default profile with audio alone";
      case CLASSIC_AUDIO -> "Classic with audio alone";
      case HEAVY_LOSS ->
          "The default profile with %s loss from %s to %s"
              .formatted(
                  percent(draw.heavyLoss()),
                  Words.second(draw.lastChangeSecond() + Run.SPELL_FROM_SECONDS),
                  Words.second(draw.lastChangeSecond() + Run.SPELL_TO_SECONDS));
    };
  }

  private TextTable verdicts() {
    TextTable table = new TextTable("guarantee", "figure", "result");
    for (Verdict verdict : judgement.verdicts()) {
      table.add(
          verdict.check().guarantee().title(), "" + verdict, verdict.holds() ? "holds" : "BROKEN");
    }
    return table;
  }

  private Chart rates(Run run) {
    return chart("Rates", "Mbit/s")
        .area("capacity", plot(draw.network()::bitsPerSecond).scaled(1e-6))
        .line("delivered", plot((from, to) -> delivered(run, from, to)).scaled(1e-6))
        .dashed("offered", plot((from, to) -> offered(run, from, to)).scaled(1e-6))
        .line("padding", plot((from, to) -> padding(run, from, to)).scaled(1e-6))
        .line("others", plot((from, to) -> others(run, from, to)).scaled(1e-6));
  }

  private Chart targets(Run run) {
    Chart chart = chart("Targets", "Mbit/s");
    List<Flow> flows = run.ours();
    for (int i = 0; i < flows.size(); i++) {
      chart.line("flow " + (i + 1), flows.get(i).targetSeries().scaled(1e-6));
    }
    return chart;
  }

  private Chart queue(Run run) {
    return chart("Longest wait in the queue", "ms")
        .line("queue", plot((from, to) -> queueMillis(run, from, to, 100)));
  }

  private Chart fates(Run run) {
    Series onTime = plot((from, to) -> Measures.framesOnTime(run, Measures.blocks(run, from, to)));
    return chart("Frames and packets", "%")
        .upTo(100)
        .line("frames on time", onTime.scaled(100))
        .line("packets lost", plot((from, to) -> loss(run, from, to)).scaled(100));
  }

  private Chart chart(String title, String unit) {
    return new Chart(title, unit).until(draw.toSecond()).height(120);
  }

  private Series plot(DoubleBinaryOperator measure) {
    return Traffic.series(PLOT_STEP_SECONDS, draw.toSecond(), measure);
  }

  private static double offered(Run run, double from, double to) {
    return sum(run.ours(), traffic -> traffic.offered().bitsPerSecond(from, to));
  }

  private static double delivered(Run run, double from, double to) {
    return sum(run.ours(), traffic -> traffic.deliveredBitsPerSecond(from, to));
  }

  private static double padding(Run run, double from, double to) {
    return sum(run.ours(), traffic -> traffic.padding().bitsPerSecond(from, to));
  }

  private static double others(Run run, double from, double to) {
    return sum(run.others(), traffic -> traffic.deliveredBitsPerSecond(from, to));
  }

  private static double packets(Run run, double from, double to) {
    return sum(run.ours(), traffic -> traffic.offered().packets(from, to));
  }

  private static double loss(Run run, double from, double to) {
    return sum(run.ours(), traffic -> traffic.lost().packets(from, to)) / packets(run, from, to);
  }

  private static double queueMillis(Run run, double from, double to, double percentile) {
    return run.simulation().queueDelaysMillis(Direction.FORWARD, from, to).percentile(percentile);
  }

  /** The lowest and the highest of the flows' mean targets. */
  private static String range(List<Series> targets, double from, double to) {
    DoubleSummaryStatistics means =
        targets.stream()
            .mapToDouble(target -> target.between(from, to).mean())
            .filter(Double::isFinite)
            .summaryStatistics();
    if (means.getCount() == 0) {
      return "-";
    }
    return kilo(means.getMin()) + (means.getCount() == 1 ? "" : ".." + kilo(means.getMax()));
  }

  private static String kilo(double bitsPerSecond) {
    return decimal(bitsPerSecond / 1e3, 0);
  }
}
