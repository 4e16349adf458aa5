package dev.punctual.lab.internal.command;

import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.cli.internal.Units;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.WarmUp;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The main job with no set-up. */
@Command(
    name = "demo",
    description = {
      "See it work: audio and video through a link that falls and recovers.",
      "Both ends run here, on real QUIC sockets on loopback, with an emulated link between them."
          + " It takes about 20 s and writes an HTML report."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the mixins.
public final class DemoCommand implements Callable<Integer> {
  private static final double HIGH_BITS_PER_SECOND = 6e6;
  private static final double LOW_BITS_PER_SECOND = 2e6;
  private static final Duration DELAY = Duration.ofMillis(20);
  private static final Duration QUEUE = Duration.ofMillis(300);
  private static final int LOSS_PERCENT = 1;
  private static final RateLimits RATES = new RateLimits(200_000, 500_000, 20_000_000);

  @Spec CommandSpec spec;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Where the report goes. Default: ${DEFAULT-VALUE}.")
  Path report = Path.of("punctual-report.html");

  @Option(names = "--duration", paramLabel = "D", description = "From 1s to 10min. Default: 18s.")
  Duration duration = Duration.ofSeconds(18);

  @Mixin WarmUp warmUp;
  @Mixin ConnectionFlags flags;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (duration.toSeconds() < 1 || duration.compareTo(Duration.ofMinutes(10)) > 0) {
      throw new BadInputException("--duration must be from 1s to 10min");
    }
    ConnectionOptions options =
        flags.applyTo(ConnectionOptions.builder().rateLimits(RATES).build());
    OutputFile.check(report, options.keyLogFile().stream().toList());
    PrintWriter out = spec.commandLine().getOut();
    out.println(String.join(System.lineSeparator(), description()));
    out.println();
    out.flush();
    warmUp.run(options);

    RunReport run = new DemoCall(link(), options, out).run(duration);
    out.println();
    out.print(run.toText(DemoCall.PRIORITY_NAMES));
    out.flush();
    String about = String.join(" ", description());
    OutputFile.write(report, run.toHtml("Punctual demo", about, DemoCall.PRIORITY_NAMES));
    out.println("Report: " + report.toAbsolutePath());
    out.flush();
    return 0;
  }

  private LinkSpec link() {
    double third = duration.toNanos() / 3e9;
    return LinkSpec.rate(
            Schedule.of(HIGH_BITS_PER_SECOND)
                .from(third, LOW_BITS_PER_SECOND)
                .from(2 * third, HIGH_BITS_PER_SECOND))
        .delay(DELAY)
        .queue(QUEUE)
        .loss(LOSS_PERCENT / 100.0);
  }

  private String[] description() {
    return new String[] {
      "Audio and adaptive video over real QUIC sockets, through an emulated link.",
      "Its capacity falls from %s to %s at %s, and recovers at %s."
          .formatted(
              Units.formatRate(HIGH_BITS_PER_SECOND),
              Units.formatRate(LOW_BITS_PER_SECOND),
              Units.formatDuration(duration.dividedBy(3)),
              Units.formatDuration(duration.multipliedBy(2).dividedBy(3))),
      "It has %s of delay each way, a %s queue and %s%% random loss."
          .formatted(Units.formatDuration(DELAY), Units.formatDuration(QUEUE), LOSS_PERCENT)
    };
  }
}
