package dev.punctual.lab.internal.command;

import dev.punctual.Delivery;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.cli.internal.Units;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.blocks.Summary;
import dev.punctual.lab.internal.blocks.Summary.Fate;
import dev.punctual.lab.internal.link.Capacity;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Traffic;
import dev.punctual.lab.internal.report.Chart;
import dev.punctual.lab.internal.report.HtmlReport;
import dev.punctual.lab.internal.report.HtmlReport.Figure;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.Direction;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.Simulation;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** One connection's run over a modelled link, real or simulated, in words and as a page. */
final class RunReport {
  private static final double RATE_STEP_SECONDS = 0.2;
  private static final int MAX_STEPS = 900;
  private static final int MAX_LATENCY_CHARTS = 12;

  /**
   * A block with a deadline, on the link's clock.
   *
   * @param latencyMicros until the receiver had all of it; empty if it never did
   */
  record Block(
      double sentSecond,
      int sizeBytes,
      Delivery delivery,
      OptionalLong latencyMicros,
      boolean refused) {
    Fate fate() {
      if (latencyMicros.isEmpty()) {
        return refused ? Fate.REFUSED : Fate.DROPPED;
      }
      return latencyMicros.getAsLong() <= Micros.of(deadline(delivery)) ? Fate.ON_TIME : Fate.LATE;
    }
  }

  private final Capacity capacity;
  private final Traffic traffic;
  private final Series target;
  private final List<Block> blocks;
  private final double endSecond;
  private final Summary summary = new Summary();

  RunReport(LinkSpec link, Traffic traffic, Series target, List<Block> blocks, double endSecond) {
    capacity = link.capacity().orElseThrow();
    this.traffic = traffic;
    this.target = target;
    this.blocks = blocks;
    this.endSecond = endSecond;
    for (Block block : blocks) {
      summary.add(
          block.delivery().priority(),
          block.sizeBytes(),
          block.fate(),
          block.latencyMicros().orElse(0));
    }
  }

  static RunReport of(Simulation simulation, Flow flow) {
    return new RunReport(
        simulation.linkSpec(Direction.FORWARD),
        flow.traffic(),
        flow.targetSeries(),
        flow.blocks().stream().map(RunReport::block).toList(),
        simulation.nowSeconds());
  }

  /** The table per priority, and a line of figures. */
  String toText(Map<Integer, String> priorityNames) {
    String figures =
        figures().stream()
            .map(figure -> figure.value() + " " + figure.label())
            .collect(Collectors.joining(", "));
    return summary.table(priorityNames) + System.lineSeparator() + figures + System.lineSeparator();
  }

  String toHtml(String title, String description, Map<Integer, String> priorityNames) {
    HtmlReport page =
        new HtmlReport(title)
            .paragraph(description)
            .figures(figures())
            .table(summary.table(priorityNames))
            .heading("The link")
            .paragraph(
                "The target is the rate that the SDK offers the encoders. Delivered is what left"
                    + " the bottleneck, with headers, resends and repair, and on real sockets with probes."
                    + " Queue delay is the wait there.")
            .chart(rateChart())
            .chart(queueChart())
            .heading("The blocks")
            .paragraph(
                "Each dot is a block, from send until the receiver had all of it. One that never"
                    + " arrived is drawn in red along the top.");
    Map<Delivery, List<Block>> kinds =
        blocks.stream().collect(Collectors.groupingBy(Block::delivery));
    kinds.keySet().stream()
        .sorted(Comparator.comparingInt(Delivery::priority).thenComparing(RunReport::deadline))
        .limit(MAX_LATENCY_CHARTS)
        .forEach(
            kind ->
                page.chart(latencyChart(kind, kinds.getOrDefault(kind, List.of()), priorityNames)));
    if (kinds.size() > MAX_LATENCY_CHARTS) {
      page.paragraph("Only the " + MAX_LATENCY_CHARTS + " most important kinds are charted.");
    }
    return page.toHtml();
  }

  private List<Figure> figures() {
    double used =
        traffic.deliveredBytes(0, endSecond) / capacity.bytesBefore(Micros.ofSeconds(endSecond));
    double queueMillis = traffic.queueDelaysMillis(0, endSecond).percentile(95);
    double onTime = (double) summary.count(Fate.ON_TIME) / summary.blocks();
    return List.of(
        new Figure(TextTable.percent(onTime), "of blocks on time"),
        new Figure(TextTable.percent(used), "of the capacity used"),
        new Figure(TextTable.decimal(queueMillis, 1) + " ms", "p95 queue delay"),
        new Figure(TextTable.percent(traffic.lossFraction(0, endSecond)), "of packets lost"));
  }

  private Chart rateChart() {
    double step = Math.max(Math.min(RATE_STEP_SECONDS, endSecond / 20), endSecond / MAX_STEPS);
    // A recording is smoothed like the delivered rate; a schedule keeps its sharp edges.
    Series available =
        Traffic.series(
            capacity.isLumpy() ? step : endSecond / MAX_STEPS, endSecond, this::capacityIn);
    return new Chart("Rate", "Mbit/s")
        .until(endSecond)
        .height(240)
        .upTo(1.15e-6 * available.percentile(100))
        .area("capacity", available.scaled(1e-6))
        .line("delivered", traffic.deliveredSeries(step, endSecond).scaled(1e-6))
        .line("target", target.scaled(1e-6));
  }

  private double capacityIn(double fromSecond, double toSecond) {
    return capacity.meanBitsPerSecond(Micros.ofSeconds(fromSecond), Micros.ofSeconds(toSecond));
  }

  private Chart queueChart() {
    return new Chart("Queue delay", "ms")
        .until(endSecond)
        .height(140)
        .line("each packet", traffic.queueDelaysMillis(0, endSecond));
  }

  private Chart latencyChart(Delivery kind, List<Block> ofKind, Map<Integer, String> names) {
    double deadlineMillis = Micros.of(deadline(kind)) / 1e3;
    double slowestMillis =
        ofKind.stream().mapToLong(block -> block.latencyMicros().orElse(0)).max().orElse(0) / 1e3;
    double topMillis = 1.2 * Math.max(deadlineMillis, Math.min(slowestMillis, 2 * deadlineMillis));
    Series onTime = new Series();
    Series late = new Series();
    Series missing = new Series();
    for (Block block : ofKind) {
      if (block.latencyMicros().isEmpty()) {
        missing.add(block.sentSecond(), topMillis);
      } else {
        Series dots = block.fate() == Fate.ON_TIME ? onTime : late;
        dots.add(block.sentSecond(), block.latencyMicros().getAsLong() / 1e3);
      }
    }
    String name = names.containsKey(kind.priority()) ? names.get(kind.priority()) + ", " : "";
    return new Chart("Latency of " + name + "priority " + kind.priority(), "ms")
        .until(endSecond)
        .height(150)
        .upTo(topMillis)
        .limit("deadline, " + Units.formatDuration(deadline(kind)), deadlineMillis)
        .dots(onTime.size() + " on time", onTime)
        .dots(late.size() + " late", late)
        .faults(missing.size() + " never arrived", missing);
  }

  private static Duration deadline(Delivery delivery) {
    return delivery.deadline().orElseThrow();
  }

  private static Block block(BlockRecord block) {
    return new Block(
        Micros.toSeconds(block.sentMicros()),
        block.sizeBytes(),
        block.delivery(),
        block.arrivedMicros().isPresent()
            ? OptionalLong.of(block.arrivedMicros().getAsLong() - block.sentMicros())
            : OptionalLong.empty(),
        block.outcome() == BlockRecord.Outcome.REFUSED);
  }
}
