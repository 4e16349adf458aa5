package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;

import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.measure.Samples;
import dev.punctual.benchmarks.internal.measure.Trickle;
import dev.punctual.benchmarks.internal.pipe.Contender;
import dev.punctual.benchmarks.internal.pipe.Loopback;
import dev.punctual.cli.internal.TextTable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "latency", description = "From send to delivery on loopback, beside Netty.")
final class LatencyCommand implements Callable<Integer> {
  @Mixin Rounds rounds = new Rounds();

  @Option(
      names = "--sizes",
      split = ",",
      paramLabel = "BYTES",
      converter = Positive.Count.class,
      description = "Block sizes (default: 1000,30000).")
  List<Integer> sizes = List.of(1_000, 30_000);

  @Option(
      names = "--rate",
      paramLabel = "BLOCKS",
      converter = Positive.Decimal.class,
      description = "Blocks a second (default: ${DEFAULT-VALUE}).")
  double blocksPerSecond = 500;

  private record Figures(Samples p50, Samples p99) {}

  @Override
  public Integer call() throws Exception {
    List<Contender> all =
        new ArrayList<>(
            List.of(Contender.PUNCTUAL, Contender.PUNCTUAL_INLINE, Contender.PUNCTUAL_JDK));
    all.addAll(Contender.netty());
    List<Contender> contenders = rounds.select(all);
    for (int blockBytes : sizes) {
      Map<Contender, Figures> results = new LinkedHashMap<>();
      rounds.run(
          contenders,
          contender -> new Trickle(contender, blockBytes),
          (contender, trickle) -> {
            trickle.hurry(0.8 * rounds.warmUpTurnSeconds());
            trickle.delaysMicros(0.2 * rounds.warmUpTurnSeconds(), blocksPerSecond);
          },
          (contender, trickle) -> {
            trickle.delaysMicros(rounds.settleSeconds(), blocksPerSecond);
            Samples micros = trickle.delaysMicros(rounds.seconds, blocksPerSecond);
            Figures figures =
                results.computeIfAbsent(
                    contender, first -> new Figures(new Samples(), new Samples()));
            figures.p50().add(micros.percentile(50));
            figures.p99().add(micros.percentile(99));
          });
      print(blockBytes, results);
    }
    return 0;
  }

  private void print(int blockBytes, Map<Contender, Figures> results) {
    TextTable table =
        new TextTable("stack", "p50 us", "range", "to netty", "p99 us", "range", "to netty");
    results.forEach(
        (contender, figures) ->
            table.add(
                contender.name(),
                decimal(figures.p50().median(), 0),
                figures.p50().range(0),
                decimal(figures.p50().median() / bestOfNetty(results, Figures::p50), 2),
                decimal(figures.p99().median(), 0),
                figures.p99().range(0),
                decimal(figures.p99().median() / bestOfNetty(results, Figures::p99), 2)));
    System.out.println(
        blockBytes
            + "-byte blocks, "
            + Loopback.describe()
            + ", medians of "
            + rounds.rounds
            + "; "
            + Jvm.describe());
    System.out.println(table);
  }

  private static double bestOfNetty(
      Map<Contender, Figures> results, Function<Figures, Samples> measure) {
    return results.entrySet().stream()
        .filter(row -> row.getKey().isNetty())
        .mapToDouble(row -> measure.apply(row.getValue()).median())
        .min()
        .orElse(Double.NaN);
  }
}
