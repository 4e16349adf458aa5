package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;
import static java.time.Duration.ofMillis;

import dev.punctual.Extension;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.measure.Samples;
import dev.punctual.benchmarks.internal.peers.PunctualVideo;
import dev.punctual.benchmarks.internal.peers.SrtVideo;
import dev.punctual.benchmarks.internal.peers.Trial;
import dev.punctual.benchmarks.internal.peers.Trial.Carrier;
import dev.punctual.benchmarks.internal.peers.Trial.Outcome;
import dev.punctual.benchmarks.internal.peers.WebRtcVideo;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.gcc.Profile;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.lab.internal.trace.NetworkTraces;
import dev.punctual.lab.internal.trace.TraceException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "peers", description = "Video through the UDP emulator, beside libwebrtc and SRT.")
final class PeersCommand implements Callable<Integer> {
  private static final String CELLULAR_TRACE = "cellular/Verizon-LTE-short.down";
  private static final double WARM_UP_SECONDS = 3;

  /** libwebrtc's packets are no larger, so Punctual's may not be either. */
  private static final int ADAPTIVE_MTU_BYTES = 1280;

  private record Stack(String name, Carrier carrier, Callable<@Nullable String> obstacle) {
    Stack(String name, Carrier carrier) {
      this(name, carrier, () -> null);
    }
  }

  private record Case(String name, LinkSpec link, List<Stack> stacks) {}

  private static final Stack PUNCTUAL =
      new Stack("punctual", PunctualVideo.adaptive(options -> options));
  private static final Stack NO_REPAIR =
      new Stack(
          "punctual, no repair",
          PunctualVideo.adaptive(options -> options.disable(Extension.REDUNDANCY)));
  private static final Stack CLASSIC =
      new Stack(
          "punctual, classic",
          PunctualVideo.adaptive(options -> options.congestionProfile(Profile.CLASSIC)));
  private static final Stack LIBWEBRTC =
      new Stack("libwebrtc", WebRtcVideo::adaptive, WebRtcVideo::obstacle);

  @Parameters(
      arity = "0..1",
      paramLabel = "TRACES",
      description = "The folder that holds " + CELLULAR_TRACE + "; without it, no cellular case.")
  @Nullable Path traces;

  @Option(
      names = "--rounds",
      converter = Positive.Count.class,
      description = "Runs of each stack in each case (default: ${DEFAULT-VALUE}).")
  int rounds = 3;

  @Option(
      names = "--seconds",
      converter = Positive.Decimal.class,
      description = "The length of a run (default: ${DEFAULT-VALUE}).")
  double seconds = 20;

  @Option(
      names = "--only",
      paramLabel = "REGEX",
      description = "Run only the cases whose whole name matches, such as adaptive/.* or .*/loss.")
  Pattern only = Pattern.compile(".*");

  @Option(
      names = "--together",
      description = "Run a case's stacks at the same time, each on a link of its own.")
  boolean together;

  private final TextTable table =
      new TextTable(
          "case",
          "stack",
          "Mbit/s on time",
          "range",
          "Mbit/s sent",
          "frames made",
          "of them on time",
          "range",
          "p95 queue ms",
          "range");

  @Override
  public Integer call() throws Exception {
    List<Case> all = cases();
    List<Case> chosen = all.stream().filter(one -> only.matcher(one.name()).matches()).toList();
    if (chosen.isEmpty()) {
      throw new IllegalArgumentException(
          "--only matches no case of " + all.stream().map(Case::name).toList());
    }
    List<Stack> ready = new ArrayList<>();
    for (Stack stack : chosen.stream().flatMap(one -> one.stacks().stream()).distinct().toList()) {
      String obstacle = stack.obstacle().call();
      if (obstacle == null) {
        ready.add(stack);
      } else {
        System.out.println("Leaving out " + stack.name() + ": " + obstacle);
      }
    }
    carry(ready, new Trial(shaped(LinkSpec.rate(20e6).loss(0.02)), WARM_UP_SECONDS, 0));
    for (Case one : chosen) {
      run(one, one.stacks().stream().filter(ready::contains).toList());
    }
    System.out.println(
        "Medians of " + rounds + " runs of " + decimal(seconds, 0) + " s; " + Jvm.describe());
    System.out.print(table);
    return 0;
  }

  private List<Case> cases() {
    double step = seconds / 4;
    Schedule steps = Schedule.of(4e6).from(step, 8e6).from(2 * step, 2e6).from(3 * step, 5e6);
    LinkSpec loss = shaped(LinkSpec.rate(5e6).loss(0.02));
    LinkSpec farLoss = shaped(LinkSpec.rate(10e6).loss(0.05)).delay(ofMillis(50));
    List<Case> cases = new ArrayList<>();
    cases.add(adaptive("steps", shaped(LinkSpec.rate(steps)), PUNCTUAL, CLASSIC, LIBWEBRTC));
    cases.add(adaptive("loss", loss, PUNCTUAL, NO_REPAIR, CLASSIC, LIBWEBRTC));
    cases.add(adaptive("far-loss", farLoss, PUNCTUAL, NO_REPAIR, CLASSIC, LIBWEBRTC));
    if (traces == null) {
      System.err.println("Leaving out the cellular case: no folder of traces was given");
    } else {
      cases.add(adaptive("cellular", cellular(traces), PUNCTUAL, CLASSIC, LIBWEBRTC));
    }
    // SRT does not adapt or drop to fit a link, so it meets only one that its stream fits.
    Stack srt = new Stack("srt", SrtVideo::fixed, SrtVideo::obstacle);
    cases.add(
        new Case("fixed/loss", loss, List.of(new Stack("punctual", PunctualVideo::fixed), srt)));
    return cases;
  }

  private static Case adaptive(String name, LinkSpec link, Stack... stacks) {
    return new Case("adaptive/" + name, link.mtuBytes(ADAPTIVE_MTU_BYTES), List.of(stacks));
  }

  private static LinkSpec shaped(LinkSpec link) {
    return link.delay(Trial.ONE_WAY_DELAY).queue(ofMillis(300));
  }

  private static LinkSpec cellular(Path traces) {
    try {
      return NetworkTraces.read(traces.resolve(CELLULAR_TRACE));
    } catch (TraceException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  private void run(Case one, List<Stack> stacks) throws Exception {
    List<List<Outcome>> byRound = new ArrayList<>();
    for (int round = 1; round <= rounds; round++) {
      System.err.println(one.name() + ", round " + round + " of " + rounds);
      byRound.add(carry(stacks, new Trial(one.link(), seconds, round)));
    }
    for (int i = 0; i < stacks.size(); i++) {
      int stack = i;
      addRow(one, stacks.get(stack), byRound.stream().map(round -> round.get(stack)).toList());
    }
  }

  private List<Outcome> carry(List<Stack> stacks, Trial trial) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(together ? stacks.size() : 1);
    try {
      List<Outcome> outcomes = new ArrayList<>();
      for (Future<Outcome> outcome :
          stacks.stream().map(stack -> pool.submit(() -> stack.carrier().carry(trial))).toList()) {
        outcomes.add(outcome.get());
      }
      return outcomes;
    } finally {
      pool.shutdownNow();
    }
  }

  private void addRow(Case one, Stack stack, List<Outcome> runs) {
    Samples megabits = samples(runs, run -> 8e-6 * run.frames().onTimeBytes() / seconds);
    Samples percent = samples(runs, run -> run.frames().onTimePercent());
    Samples queue = samples(runs, Outcome::queueP95Millis);
    table.add(
        one.name(),
        stack.name(),
        decimal(megabits.median(), 2),
        megabits.range(2),
        decimal(samples(runs, run -> 8e-6 * run.wireBytes() / seconds).median(), 2),
        decimal(samples(runs, run -> (double) run.frames().frames()).median(), 0),
        decimal(percent.median(), 1) + "%",
        percent.range(1),
        decimal(queue.median(), 1),
        queue.range(1));
  }

  private static Samples samples(List<Outcome> runs, ToDoubleFunction<Outcome> figure) {
    Samples samples = new Samples();
    runs.stream().mapToDouble(figure).forEach(samples::add);
    return samples;
  }
}
