package dev.punctual.lab.internal.soak;

import dev.punctual.Client;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Failures;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Looks for leaks and lost blocks over a long run on loopback. */
@Command(
    name = "soak",
    description = {
      "Check that a long run leaks nothing and loses nothing.",
      "A client and a server on loopback exchange blocks on four standing connections, while others"
          + " connect, send and close. It fails if a block is altered, repeated or without its"
          + " outcome, or if the heap, the threads or the descriptors grow."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the spec.
public final class SoakCommand implements Callable<Integer> {
  private static final int STAGES = 10;
  private static final int STANDING_CONNECTIONS = 4;
  private static final long FRAME_MILLIS = 20;

  @Spec CommandSpec spec;

  @Option(
      names = "--duration",
      paramLabel = "D",
      description = "How long to run, unless the cycles take longer. Default: 10min.")
  Duration duration = Duration.ofMinutes(10);

  @Option(
      names = "--cycles",
      paramLabel = "N",
      description = "How many connections to open and close meanwhile. Default: 1000.")
  int cycles = 1000;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (cycles < 0) {
      throw new BadInputException("--cycles must not be negative, but is " + cycles);
    }
    PrintWriter out = spec.commandLine().getOut();
    Identity identity = Identity.selfSigned();
    Traffic traffic = new Traffic();
    List<Usage> usages = new ArrayList<>();
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (Server server = Server.builder(identity).listen(loopback, traffic::newEcho);
        Client client = Client.builder().trust(Trust.pinned(identity.fingerprint())).build()) {
      List<Traffic.End> standing = new ArrayList<>();
      for (int i = 0; i < STANDING_CONNECTIONS; i++) {
        standing.add(traffic.connect(client, server));
      }
      out.println("seconds  cycles    blocks  heap kB  threads  descriptors");
      long startNanos = System.nanoTime();
      int cyclesDone = 0;
      for (int stage = 1; stage <= STAGES; stage++) {
        long cyclesDue = (long) cycles * stage / STAGES;
        long endNanos = startNanos + duration.toNanos() / STAGES * stage;
        while (cyclesDone < cyclesDue || System.nanoTime() - endNanos < 0) {
          standing.forEach(Traffic.End::sendFrame);
          double progress =
              (double) (System.nanoTime() - startNanos) / (double) (duration.toNanos() + 1);
          if (cyclesDone < Math.min((double) cyclesDue, progress * cycles)) {
            traffic.cycle(client, server, cyclesDone++ % 2 == 0);
          } else {
            Thread.sleep(FRAME_MILLIS);
          }
        }
        Usage usage = Usage.measure();
        usages.add(usage);
        out.printf(
            Locale.ROOT,
            "%7d %7d %9d %8d %8d %12s%n",
            Duration.ofNanos(System.nanoTime() - startNanos).toSeconds(),
            cyclesDone,
            traffic.blocksReceived(),
            usage.heapBytes() / 1000,
            usage.threads(),
            usage.descriptors() < 0 ? "unknown" : Long.toString(usage.descriptors()));
        out.flush();
      }
      standing.forEach(Traffic.End::drain);
    }
    List<String> problems = new ArrayList<>(traffic.problems());
    problems.addAll(Usage.growthIn(usages));
    problems.forEach(problem -> out.println("FAILED: " + problem));
    if (problems.isEmpty()) {
      out.println("passed: every block had its one outcome, and nothing grew");
    }
    out.flush();
    return problems.isEmpty() ? 0 : Failures.FAILED;
  }
}
