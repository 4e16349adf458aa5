package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.cli.internal.TextTable.percent;

import dev.punctual.benchmarks.internal.kernel.Figures;
import dev.punctual.benchmarks.internal.kernel.KernelCase;
import dev.punctual.benchmarks.internal.kernel.RealRun;
import dev.punctual.benchmarks.internal.kernel.SimulatedRun;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.gcc.Profile;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "kernel",
    description = "The link model beside Linux's tbf, nft limit, CUBIC and BBR.")
final class KernelCommand implements Callable<Integer> {
  @Option(
      names = "--seconds",
      converter = Positive.Decimal.class,
      description = "How long a run is measured, after 10 s (default: ${DEFAULT-VALUE}).")
  double seconds = 20;

  @Option(
      names = "--parallel",
      paramLabel = "N",
      converter = Positive.Count.class,
      description = "Real runs at once, each in its own namespaces (default: ${DEFAULT-VALUE}).")
  int parallel = 6;

  @Option(
      names = "--only",
      paramLabel = "REGEX",
      description = "Run only the cases whose whole name matches, such as policer or .*cubic.")
  Pattern only = Pattern.compile(".*");

  private record Row(KernelCase setUp, Profile profile, @Nullable Figures simulated) {}

  private final TextTable table =
      new TextTable(
          "case",
          "profile",
          "sent Mbit/s",
          "on time Mbit/s",
          "blocks on time",
          "p95 delay ms",
          "loss",
          "TCP Mbit/s",
          "agree");

  @Override
  public Integer call() throws InterruptedException {
    List<Row> rows = simulate();
    RealRun.warmUp();
    ExecutorService pool = Executors.newFixedThreadPool(parallel);
    try {
      List<Future<Figures>> real = rows.stream().map(row -> pool.submit(() -> run(row))).toList();
      for (int i = 0; i < rows.size(); i++) {
        add(rows.get(i), real.get(i).get());
      }
    } catch (ExecutionException failed) {
      System.err.println("benchmarks: " + failed.getCause());
      return 1;
    } finally {
      pool.shutdownNow();
    }
    System.out.println(
        "Simulated / real, over %s s; %s %s"
            .formatted(decimal(seconds, 0), Jvm.describe(), System.getProperty("os.version")));
    System.out.print(table);
    return 0;
  }

  private List<Row> simulate() {
    List<Row> rows = new ArrayList<>();
    for (KernelCase setUp : KernelCase.all()) {
      for (Profile profile : Profile.values()) {
        boolean repeats = profile != Profile.DEFAULT && !setUp.hasCalls();
        if (only.matcher(setUp.name()).matches() && !repeats) {
          Figures simulated =
              setUp.canBeSimulated() ? SimulatedRun.measure(setUp, profile, seconds) : null;
          rows.add(new Row(setUp, profile, simulated));
        }
      }
    }
    if (rows.isEmpty()) {
      throw new IllegalArgumentException(
          "--only matches no case of " + KernelCase.all().stream().map(KernelCase::name).toList());
    }
    return rows;
  }

  private Figures run(Row row) throws Exception {
    System.err.println(row.setUp().name() + " " + profileName(row));
    return RealRun.measure(row.setUp(), row.profile(), seconds);
  }

  private void add(Row row, Figures real) {
    Figures simulated = row.simulated();
    List<String> cells = new ArrayList<>(List.of(row.setUp().name(), profileName(row)));
    List<Function<Figures, String>> columns =
        List.of(
            figures -> megabits(figures.sentBitsPerSecond()),
            figures -> megabits(figures.onTimeBitsPerSecond()),
            figures -> percent(figures.onTimeShare()),
            figures -> decimal(figures.delayP95Millis(), 0),
            figures -> percent(figures.lossShare()),
            figures -> megabits(figures.tcpBitsPerSecond()));
    for (Function<Figures, String> column : columns) {
      cells.add((simulated == null ? "-" : column.apply(simulated)) + " / " + column.apply(real));
    }
    double link = row.setUp().bitsPerSecond();
    cells.add(simulated == null ? "-" : simulated.agreeWith(real, link) ? "yes" : "NO");
    table.add(cells);
  }

  private static String profileName(Row row) {
    return row.setUp().hasCalls() ? row.profile().name().toLowerCase(Locale.ROOT) : "-";
  }

  private static String megabits(double bitsPerSecond) {
    return bitsPerSecond == 0 ? "0" : decimal(bitsPerSecond / 1e6, 2);
  }
}
