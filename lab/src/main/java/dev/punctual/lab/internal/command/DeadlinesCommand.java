package dev.punctual.lab.internal.command;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.deadline.DeadlineCases;
import dev.punctual.lab.internal.deadline.DeadlineCases.OverloadResult;
import dev.punctual.lab.internal.deadline.DeadlineCases.VideoResult;
import dev.punctual.lab.internal.deadline.RepairGrid;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Prints how redundancy and the scheduler do in the simulator. */
@Command(
    name = "deadlines",
    description = {
      "Measure redundancy under loss, and audio beside too much video.",
      "Each run is 30 s of virtual time. Figures are ranges or means over the seeds."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the spec.
public final class DeadlinesCommand implements Runnable {
  private static final int MOST_SEEDS = 1_000;

  @Spec CommandSpec spec;

  @Option(names = "--seeds", paramLabel = "N", description = "Runs of each case. Default: 5.")
  int seeds = 5;

  @Override
  public void run() {
    if (seeds < 1 || seeds > MOST_SEEDS) {
      throw new BadInputException("--seeds must be from 1 to " + MOST_SEEDS);
    }
    PrintWriter out = spec.commandLine().getOut();
    TextTable video = new TextTable("2 Mbit/s on 8, 50 ms each way", "frames on time", "repair");
    for (DeadlineCases.Video one : DeadlineCases.Video.values()) {
      List<VideoResult> runs = eachSeed(one::run);
      video.add(
          one.description(),
          range(runs, VideoResult::onTimeShare),
          range(runs, VideoResult::repairShare));
    }
    out.println(video);
    out.flush();
    TextTable overload =
        new TextTable("video at twice the capacity", "audio on time", "link useful");
    for (long megabits : new long[] {2, 10}) {
      List<OverloadResult> runs =
          eachSeed(seed -> DeadlineCases.overload(megabits * 1_000_000, seed));
      overload.add(
          megabits + " Mbit/s",
          range(runs, OverloadResult::audioOnTimeShare),
          range(runs, OverloadResult::usefulShare));
    }
    out.println(overload);
    out.println("Frames on time with repair (without it), and repair over media bytes; means");
    out.flush();
    out.print(grid());
    out.flush();
  }

  private TextTable grid() {
    List<String> header = new ArrayList<>(List.of("50 ms each way"));
    RepairGrid.DEADLINES_MILLIS.forEach(millis -> header.add(millis + " ms"));
    TextTable grid = new TextTable(header);
    for (RepairGrid.Frames frames : RepairGrid.Frames.values()) {
      for (double loss : RepairGrid.LOSSES) {
        List<String> row = new ArrayList<>();
        row.add(frames.sizeBytes + " bytes, " + wholePercent(loss) + " loss");
        RepairGrid.DEADLINES_MILLIS.forEach(millis -> row.add(cell(frames, loss, millis)));
        grid.add(row);
      }
    }
    return grid;
  }

  private String cell(RepairGrid.Frames frames, double loss, int deadlineMillis) {
    List<VideoResult> with = eachSeed(new RepairGrid.Cell(frames, loss, deadlineMillis, true)::run);
    List<VideoResult> without =
        eachSeed(new RepairGrid.Cell(frames, loss, deadlineMillis, false)::run);
    return "%s (%s) +%s"
        .formatted(
            TextTable.percent(mean(with, VideoResult::onTimeShare)),
            TextTable.percent(mean(without, VideoResult::onTimeShare)),
            wholePercent(mean(with, VideoResult::repairShare)));
  }

  private static String wholePercent(double fraction) {
    return TextTable.decimal(100 * fraction, 0) + "%";
  }

  private static <T> double mean(List<T> runs, ToDoubleFunction<T> share) {
    return runs.stream().mapToDouble(share).average().orElseThrow();
  }

  private <T> List<T> eachSeed(LongFunction<T> run) {
    return LongStream.rangeClosed(1, seeds).parallel().mapToObj(run).toList();
  }

  private static <T> String range(List<T> runs, ToDoubleFunction<T> share) {
    DoubleSummaryStatistics shares = runs.stream().mapToDouble(share).summaryStatistics();
    return TextTable.percent(shares.getMin()) + " to " + TextTable.percent(shares.getMax());
  }
}
