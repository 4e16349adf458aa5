package dev.punctual.lab.internal.command;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Failures;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.lab.internal.sweep.Check;
import dev.punctual.lab.internal.sweep.Judgement;
import dev.punctual.lab.internal.sweep.Recordings;
import dev.punctual.lab.internal.sweep.Replay;
import dev.punctual.lab.internal.sweep.Run;
import dev.punctual.lab.internal.sweep.Sweep;
import dev.punctual.lab.internal.sweep.Tally;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Checks the controller's guarantees on networks drawn at random. */
@Command(
    name = "sweep",
    description = {
      "Check the controller's guarantees on networks drawn at random.",
      "Simulates both profiles on each draw, prints how many draws break each guarantee and how to"
          + " replay the worst, and exits with 1 if a guarantee fails."
    },
    footer = {
      "",
      "Examples:",
      "  punctual sweep --draws 500 --seed 7",
      "  punctual sweep --seed 7 --draw 123"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the spec.
public final class SweepCommand implements Callable<Integer> {
  private static final int USUAL_DRAWS = 200;
  private static final int MAX_DRAWS = 100_000;
  private static final int MAX_THREADS = 256;
  private static final int DRAWS_PER_PROGRESS_LINE = 50;

  @Spec CommandSpec spec;

  @Option(names = "--draws", paramLabel = "N", description = "How many. Default: 200.")
  @Nullable Integer draws;

  @Option(names = "--seed", paramLabel = "N", description = "Chooses the draws. Default: 1.")
  long seed = 1;

  @Option(
      names = "--cellular",
      paramLabel = "FOLDER",
      description = "Take recorded links from this folder. Default: synthetic ones.")
  @Nullable Path cellular;

  @Option(names = "--threads", paramLabel = "N", description = "Default: one for each processor.")
  int threads = Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors());

  @Option(names = "--broken", description = "List every draw that breaks a check.")
  boolean listsBroken;

  @Option(
      names = "--draw",
      paramLabel = "INDEX",
      description = "Instead, replay this draw second by second, and write a report with plots.")
  @Nullable Integer draw;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Where that report goes. Default: punctual-draw.html.")
  @Nullable Path report;

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkOptions();
    Recordings recordings = cellular == null ? Recordings.synthetic() : Recordings.in(cellular);
    Sweep sweep = new Sweep(seed, recordings, Run::measure);
    PrintWriter out = spec.commandLine().getOut();
    boolean passes = draw == null ? judge(sweep, out) : replay(sweep, draw, out);
    out.flush();
    return passes ? 0 : Failures.FAILED;
  }

  private void checkOptions() {
    if (draws != null && (draws < 1 || draws > MAX_DRAWS)) {
      throw new BadInputException("--draws must be from 1 to " + MAX_DRAWS);
    }
    if (threads < 1 || threads > MAX_THREADS) {
      throw new BadInputException("--threads must be from 1 to " + MAX_THREADS);
    }
    if (draw != null && draws != null) {
      throw new BadInputException("give either --draws to sweep, or --draw to replay one");
    }
    if (draw != null && draw < 0) {
      throw new BadInputException("--draw counts from 0");
    }
    if (draw == null && report != null) {
      throw new BadInputException("--report needs --draw");
    }
  }

  private boolean judge(Sweep sweep, PrintWriter out) throws InterruptedException {
    int count = Objects.requireNonNullElse(draws, USUAL_DRAWS);
    Tally tally = sweep.judge(count, threads, done -> onJudged(done, count, out));
    out.println(count + (count == 1 ? " draw" : " draws") + " from seed " + seed);
    out.print(tally);
    for (Check check : Check.values()) {
      tally.worst(check).ifPresent(worst -> printWorst(check, worst, out));
    }
    if (!tally.crashes().isEmpty()) {
      int first = tally.crashes().firstKey();
      out.println();
      out.println("First crash: " + tally.crashes().get(first));
      printReplayCommand(first, out);
    }
    out.println();
    out.println(tally.passes() ? "The sweep passes." : "The sweep fails.");
    return tally.passes();
  }

  private void onJudged(Judgement done, int count, PrintWriter out) {
    if (listsBroken && !done.broken().isEmpty()) {
      out.println("draw " + done.index() + ": " + Failures.printable(done.description()));
      done.broken().forEach(verdict -> out.println("  " + verdict));
      out.flush();
    }
    if ((done.index() + 1) % DRAWS_PER_PROGRESS_LINE == 0) {
      spec.commandLine().getErr().println("[" + (done.index() + 1) + "/" + count + "]");
      spec.commandLine().getErr().flush();
    }
  }

  private void printWorst(Check check, Judgement worst, PrintWriter out) {
    out.println();
    out.println("Worst " + worst.verdict(check).orElseThrow());
    out.println("  " + Failures.printable(worst.description()));
    printReplayCommand(worst.index(), out);
  }

  private void printReplayCommand(int index, PrintWriter out) {
    String folder = cellular == null ? "" : " --cellular " + quoted(cellular.toString());
    out.println("  ./punctual sweep --seed " + seed + folder + " --draw " + index);
  }

  private boolean replay(Sweep sweep, int index, PrintWriter out) throws IOException {
    Path page = Objects.requireNonNullElse(report, Path.of("punctual-draw.html"));
    OutputFile.check(page, List.of());
    Replay replay = new Replay(sweep.draw(index));
    replay.toText().lines().map(Failures::printable).forEach(out::println);
    OutputFile.write(page, replay.toHtml());
    out.println("Report: " + page);
    return replay.judgement().broken().isEmpty();
  }

  private static String quoted(String word) {
    return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }
}
