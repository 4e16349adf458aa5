package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.cli.internal.TextTable.percent;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.benchmarks.internal.crowd.Crowd;
import dev.punctual.benchmarks.internal.crowd.EchoServer;
import dev.punctual.benchmarks.internal.crowd.Misbehaviour;
import dev.punctual.benchmarks.internal.measure.Arrivals;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.measure.SteadyVideo;
import dev.punctual.cli.internal.TextTable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "crowd",
    description = "An honest call beside 100 misbehaving peers, on a server with a 128 MB heap.")
final class CrowdCommand implements Callable<Integer> {
  private static final SteadyVideo VIDEO = new SteadyVideo(500_000, 50, Duration.ofMillis(100));

  /** How long each row's peers have to connect and to fill the server. */
  private static final double SETTLING_SECONDS = 3;

  @Option(
      names = "--peers",
      converter = Positive.Count.class,
      description = "Misbehaving peers (default: ${DEFAULT-VALUE}).")
  int peers = 100;

  @Option(
      names = "--heap",
      paramLabel = "MB",
      converter = Positive.Count.class,
      description = "The server's heap (default: ${DEFAULT-VALUE}).")
  int heapMegabytes = 128;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "ROW",
      description = "Run only these rows, such as churn,mixed.")
  List<String> only = List.of();

  @Mixin Timing timing = new Timing(20);

  private final TextTable table =
      new TextTable(
          "peers",
          "Mbit/s",
          "on time",
          "p99 ms",
          "server CPU",
          "live heap MB",
          "budget used MB",
          "closed for memory");
  private long closedBefore;

  @Override
  public Integer call() throws Exception {
    Map<String, List<Misbehaviour>> rows = rows();
    try (EchoServer server = new EchoServer(heapMegabytes);
        Client client = Client.builder().trust(server.trust()).build()) {
      warmUp(server, client);
      for (Map.Entry<String, List<Misbehaviour>> row : rows.entrySet()) {
        System.err.println("Measuring " + row.getKey());
        measure(row.getKey(), row.getValue(), server, client);
      }
    }
    System.out.println(
        "There and back within 100 ms; CPU as a share of one core; " + Jvm.describe());
    System.out.print(table);
    return 0;
  }

  private Map<String, List<Misbehaviour>> rows() {
    Map<String, List<Misbehaviour>> rows = new LinkedHashMap<>();
    rows.put("none", List.of());
    for (Misbehaviour behaviour : Misbehaviour.values()) {
      rows.put(behaviour.name().toLowerCase(Locale.ROOT), List.of(behaviour));
    }
    rows.put("mixed", List.of(Misbehaviour.values()));
    if (!rows.keySet().containsAll(only)) {
      throw new IllegalArgumentException("--only takes " + String.join(", ", rows.keySet()));
    }
    rows.keySet().removeIf(name -> !only.isEmpty() && !only.contains(name));
    return rows;
  }

  private void warmUp(EchoServer server, Client client) throws Exception {
    Arrivals echoes = new Arrivals(VIDEO.deadline());
    try (Connection call = client.connect(server.address(), echoes);
        Crowd unused = new Crowd(server, List.of(Misbehaviour.values()), peers)) {
      VIDEO.send(List.of(call), echoes, timing.warmUpSeconds, false);
    }
    closedBefore = server.load().closedForMemory();
  }

  private void measure(String name, List<Misbehaviour> behaviours, EchoServer server, Client client)
      throws Exception {
    Arrivals echoes = new Arrivals(VIDEO.deadline());
    try (Connection call = client.connect(server.address(), echoes);
        Crowd crowd = new Crowd(server, behaviours, peers)) {
      VIDEO.send(List.of(call), echoes, SETTLING_SECONDS, false);
      long cpuNanos = server.cpuNanos();
      long sentBytes = crowd.sentBytes();
      VIDEO.send(List.of(call), echoes, timing.seconds, true);
      cpuNanos = server.cpuNanos() - cpuNanos;
      sentBytes = crowd.sentBytes() - sentBytes;
      echoes.awaitStragglers();
      EchoServer.Load load = server.load();
      table.add(
          name,
          decimal(8e-6 * sentBytes / timing.seconds, 1),
          decimal(echoes.punctuality().onTimePercent(), 1) + "%",
          decimal(echoes.delaysMillis().percentile(99), 1),
          percent(cpuNanos / (timing.seconds * 1e9)),
          decimal(load.liveHeapBytes() / 1e6, 0),
          decimal(load.budgetUsedBytes() / 1e6, 0),
          Long.toString(load.closedForMemory() - closedBefore));
      closedBefore = load.closedForMemory();
    }
  }
}
