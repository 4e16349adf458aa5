package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;

import dev.punctual.benchmarks.internal.measure.Flood;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.measure.Samples;
import dev.punctual.benchmarks.internal.pipe.Contender;
import dev.punctual.benchmarks.internal.pipe.Loopback;
import dev.punctual.cli.internal.TextTable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "throughput", description = "64 kB blocks on loopback, beside Netty and kwik.")
final class ThroughputCommand implements Callable<Integer> {
  static final int BLOCK_BYTES = 64_000;
  static final int BLOCKS_UNDER_WAY = 64;

  @Mixin Rounds rounds = new Rounds();

  private static final class Figures {
    final Samples megabitsPerSecond = new Samples();
    final Samples cpuMillisPerMegabyte = new Samples();
    final Samples bytesPerPacket = new Samples();

    void add(Flood.Span span) {
      megabitsPerSecond.add(span.megabitsPerSecond());
      cpuMillisPerMegabyte.add((double) span.cpuNanos() / span.blockBytes());
      bytesPerPacket.add((double) span.blockBytes() / span.packets());
    }
  }

  private final Map<Contender, Figures> results = new LinkedHashMap<>();

  @Override
  public Integer call() throws Exception {
    List<Contender> all =
        new ArrayList<>(
            List.of(Contender.PUNCTUAL, Contender.PUNCTUAL_RELIABLE, Contender.PUNCTUAL_JDK));
    all.addAll(Contender.netty());
    all.add(Contender.KWIK);
    List<Contender> contenders = rounds.select(all);
    rounds.run(
        contenders,
        contender -> new Flood(contender, BLOCK_BYTES, BLOCKS_UNDER_WAY),
        (contender, flood) -> warmUp(flood),
        this::measure);

    TextTable table =
        new TextTable("stack", "Mbit/s", "range", "CPU ms per MB", "block bytes per packet");
    results.forEach(
        (contender, figures) ->
            table.add(
                contender.name(),
                decimal(figures.megabitsPerSecond.median(), 0),
                figures.megabitsPerSecond.range(0),
                decimal(figures.cpuMillisPerMegabyte.median(), 2),
                decimal(figures.bytesPerPacket.median(), 0)));
    System.out.println(
        "64 kB blocks, "
            + Loopback.describe()
            + ", medians of "
            + rounds.rounds
            + "; "
            + Jvm.describe());
    System.out.print(table);
    // kwik keeps to a packet size of its own, and so gets no ratio.
    printRatio(Contender.PUNCTUAL_JDK, "netty-quic/nio");
    printRatio(Contender.PUNCTUAL, "netty-quic");
    return 0;
  }

  private void warmUp(Flood flood) throws Exception {
    flood.run(rounds.warmUpTurnSeconds());
    flood.drain();
  }

  private void measure(Contender contender, Flood flood) throws Exception {
    flood.run(rounds.settleSeconds());
    results.computeIfAbsent(contender, first -> new Figures()).add(flood.run(rounds.seconds));
    flood.drain();
  }

  /** Compares a row with the best of the rows whose names start so. */
  private void printRatio(Contender punctual, String peer) {
    Figures ours = results.get(punctual);
    if (ours != null) {
      results.entrySet().stream()
          .filter(row -> row.getKey().name().startsWith(peer))
          .mapToDouble(
              row -> ours.megabitsPerSecond.median() / row.getValue().megabitsPerSecond.median())
          .min()
          .ifPresent(ratio -> System.out.println("ratio to " + peer + ": " + decimal(ratio, 2)));
    }
  }
}
