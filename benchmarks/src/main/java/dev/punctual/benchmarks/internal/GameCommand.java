package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;

import dev.punctual.Connection;
import dev.punctual.benchmarks.internal.measure.Arrivals;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.measure.Punctuality;
import dev.punctual.benchmarks.internal.measure.SteadyVideo;
import dev.punctual.benchmarks.internal.pipe.PunctualPair;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.lab.internal.emulator.UdpEmulator;
import dev.punctual.lab.internal.link.LinkSpec;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "game",
    description = "100 Mbit/s at 120 frames a second, 2 ms each way, with a 25 ms deadline.")
final class GameCommand implements Callable<Integer> {
  private static final SteadyVideo VIDEO = new SteadyVideo(100_000_000, 120, Duration.ofMillis(25));

  @Mixin Timing timing = new Timing(60);

  @Option(
      names = "--link",
      paramLabel = "MBIT/S",
      converter = Positive.Decimal.class,
      description = "The emulated link's capacity (default: ${DEFAULT-VALUE}).")
  double linkMegabitsPerSecond = 200;

  @Override
  public Integer call() throws Exception {
    LinkSpec spec =
        LinkSpec.rate(1e6 * linkMegabitsPerSecond)
            .delay(Duration.ofMillis(2))
            .queue(Duration.ofMillis(50));
    Arrivals arrivals = new Arrivals(VIDEO.deadline());
    double cpuShare;
    try (PunctualPair pair = new PunctualPair(() -> arrivals);
        UdpEmulator link = UdpEmulator.to(pair.serverAddress(), spec).start()) {
      Connection connection = pair.connect(link.localAddress());
      VIDEO.send(List.of(connection), arrivals, timing.warmUpSeconds, false);
      long cpuNanos = sdkCpuNanos();
      VIDEO.send(List.of(connection), arrivals, timing.seconds, true);
      cpuShare = (sdkCpuNanos() - cpuNanos) / (timing.seconds * 1e9);
      arrivals.awaitStragglers();
    }
    Punctuality frames = arrivals.punctuality();
    System.out.println(
        "100 Mbit/s through " + decimal(linkMegabitsPerSecond, 0) + " Mbit/s; " + Jvm.describe());
    System.out.print(
        new TextTable("measure", "value")
            .add("frames", Long.toString(frames.frames()))
            .add("late or dropped", Long.toString(frames.frames() - frames.onTimeFrames()))
            .add("on time", decimal(frames.onTimePercent(), 2) + "%")
            .add("delay p50, ms", decimal(arrivals.delaysMillis().percentile(50), 1))
            .add("delay p99, ms", decimal(arrivals.delaysMillis().percentile(99), 1))
            .add("delay p99.9, ms", decimal(arrivals.delaysMillis().percentile(99.9), 1))
            .add("CPU of both ends, share of a core", TextTable.percent(cpuShare)));
    return 0;
  }

  private static long sdkCpuNanos() {
    return Jvm.cpuNanos("punctual-client") + Jvm.cpuNanos("punctual-server");
  }
}
