package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.micro.ReedSolomonBenchmark;
import dev.punctual.cli.internal.TextTable;
import java.util.Collection;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.NoBenchmarksException;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "jmh",
    description = "The scheduler, controller, timestamp codec, Reed-Solomon and ring, under JMH.")
final class MicroCommand implements Callable<Integer> {
  @Option(
      names = "--only",
      paramLabel = "REGEX",
      description = "Run only the benchmarks whose names contain a match, such as Scheduler.")
  Pattern only = Pattern.compile(".*");

  @Option(
      names = "--seconds",
      converter = Positive.Decimal.class,
      description = "Each of 3 warm-up and 5 measured iterations (default: ${DEFAULT-VALUE}).")
  double seconds = 1;

  @Override
  public Integer call() throws RunnerException {
    TimeValue iteration = TimeValue.microseconds((long) Math.ceil(1e6 * seconds));
    Options options =
        new OptionsBuilder()
            .include(only.pattern())
            .mode(Mode.AverageTime)
            .timeUnit(NANOSECONDS)
            .forks(1)
            .warmupIterations(3)
            .warmupTime(iteration)
            .measurementIterations(5)
            .measurementTime(iteration)
            .shouldFailOnError(true)
            .build();
    try {
      print(
          new Runner(
                  options, OutputFormatFactory.createFormatInstance(System.err, VerboseMode.NORMAL))
              .run());
    } catch (NoBenchmarksException none) {
      throw new IllegalArgumentException("--only matches no benchmark", none);
    }
    return 0;
  }

  private static void print(Collection<RunResult> results) {
    TextTable table = new TextTable("benchmark", "ns", "range", "Gbit/s of source");
    for (RunResult result : results) {
      Statistics nanos = result.getPrimaryResult().getStatistics();
      String name = nameOf(result.getParams());
      double median = nanos.getPercentile(50);
      double sourceBits =
          name.startsWith("ReedSolomon") ? 8 * ReedSolomonBenchmark.SOURCE_BYTES : Double.NaN;
      table.add(
          name,
          decimal(median, 0),
          decimal(nanos.getMin(), 0) + " to " + decimal(nanos.getMax(), 0),
          decimal(sourceBits / median, 1));
    }
    System.out.println("Medians of 5; " + Jvm.describe());
    System.out.print(table);
  }

  private static String nameOf(BenchmarkParams params) {
    StringBuilder name =
        new StringBuilder(params.getBenchmark().replaceAll(".*[.](\\w+)Benchmark[.]", "$1."));
    for (String key : params.getParamsKeys()) {
      name.append(", ").append(params.getParam(key)).append(' ').append(key);
    }
    return name.toString();
  }
}
