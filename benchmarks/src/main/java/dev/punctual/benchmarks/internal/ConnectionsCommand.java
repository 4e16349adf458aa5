package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.cli.internal.TextTable.percent;

import dev.punctual.Connection;
import dev.punctual.Counter;
import dev.punctual.benchmarks.internal.measure.Arrivals;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.measure.SteadyVideo;
import dev.punctual.benchmarks.internal.pipe.PunctualPair;
import dev.punctual.cli.internal.TextTable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "connections",
    description = "200 clients of 500 kbit/s on one server, then 2,000 idle ones.")
final class ConnectionsCommand implements Callable<Integer> {
  private static final SteadyVideo VIDEO = new SteadyVideo(500_000, 30, Duration.ofMillis(100));
  private static final String SERVER_THREADS = "punctual-server";

  @Option(
      names = "--active",
      converter = Positive.Count.class,
      description = "Clients that send (default: ${DEFAULT-VALUE}).")
  int active = 200;

  @Option(
      names = "--idle",
      converter = Positive.Count.class,
      description = "Idle clients, each of which takes a descriptor (default: ${DEFAULT-VALUE}).")
  int idle = 2_000;

  @Mixin Timing timing = new Timing(20);

  private final TextTable table =
      new TextTable(
          "clients",
          "still open",
          "on time",
          "p99 ms",
          "server threads",
          "server CPU",
          "client CPU",
          "packets/s per client",
          "heap kB per end");

  private interface Activity {
    void run(List<Connection> connections, Arrivals arrivals, double seconds, boolean counted)
        throws InterruptedException;
  }

  @Override
  public Integer call() throws Exception {
    measure("sending", active, VIDEO::send);
    measure("idle", idle, (all, arrivals, time, counted) -> Thread.sleep((long) (1e3 * time)));
    System.out.println("One server; CPU as a share of one core; " + Jvm.describe());
    System.out.print(table);
    return 0;
  }

  private void measure(String state, int count, Activity activity)
      throws IOException, InterruptedException {
    System.err.println("Connecting " + count + " " + state + " clients");
    Arrivals arrivals = new Arrivals(VIDEO.deadline());
    try (PunctualPair pair = new PunctualPair(() -> arrivals)) {
      // The first handshake loads classes and tables that no later one pays for.
      pair.connect(pair.serverAddress()).close();
      long emptyBytes = Jvm.liveHeapBytes();
      List<Connection> connections = new ArrayList<>();
      while (connections.size() < count) {
        connections.add(pair.connect(pair.serverAddress()));
      }
      activity.run(connections, arrivals, timing.warmUpSeconds, false);
      long heapBytes = Jvm.liveHeapBytes() - emptyBytes;
      long serverNanos = Jvm.cpuNanos(SERVER_THREADS);
      long clientNanos = Jvm.cpuNanos("punctual-client");
      long packets = packets(connections);
      int threads = Jvm.threads(SERVER_THREADS).size();
      activity.run(connections, arrivals, timing.seconds, true);
      serverNanos = Jvm.cpuNanos(SERVER_THREADS) - serverNanos;
      clientNanos = Jvm.cpuNanos("punctual-client") - clientNanos;
      packets = packets(connections) - packets;
      threads = Math.max(threads, Jvm.threads(SERVER_THREADS).size());
      arrivals.awaitStragglers();
      double onTimePercent = arrivals.punctuality().onTimePercent();
      table.add(
          count + " " + state,
          Long.toString(connections.stream().filter(Connection::isOpen).count()),
          Double.isNaN(onTimePercent) ? "-" : decimal(onTimePercent, 2) + "%",
          decimal(arrivals.delaysMillis().percentile(99), 1),
          Integer.toString(threads),
          percent(serverNanos / (timing.seconds * 1e9)),
          percent(clientNanos / (timing.seconds * 1e9)),
          decimal(packets / timing.seconds / count, 1),
          decimal(heapBytes / 2e3 / count, 1));
    }
  }

  private static long packets(List<Connection> connections) {
    return connections.stream()
        .mapToLong(end -> end.count(Counter.PACKETS_SENT) + end.count(Counter.PACKETS_RECEIVED))
        .sum();
  }
}
