package dev.punctual.lab.internal.command;

import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.lab.internal.emulator.UdpEmulator;
import dev.punctual.lab.internal.link.LinkSpec;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The UDP emulator as a command. */
@Command(
    name = "link",
    customSynopsis = "punctual link --listen HOST:PORT --to HOST:PORT [OPTIONS]",
    description = {
      "Forward UDP through an emulated bad network.",
      "It works for any UDP application: point the clients at --listen. The options shape the way"
          + " to the server; the way back has only the delay, unless --shape says otherwise. The"
          + " link's time starts with the first datagram."
    },
    footer = {
      "",
      "Example:",
      "  punctual link --listen 127.0.0.1:5000 --to 127.0.0.1:4433 --rate 3M,500k@10s --loss 2%%"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class LinkCommand implements Callable<Integer> {
  enum Shaped {
    UP,
    DOWN,
    BOTH
  }

  @Spec CommandSpec spec;

  @Option(
      names = "--listen",
      required = true,
      paramLabel = "HOST:PORT",
      description = "Where clients send. Port 0 takes a free one.")
  Address listen;

  @Option(names = "--to", required = true, paramLabel = "HOST:PORT", description = "The server.")
  Address to;

  @Mixin LinkOptions link;

  @Option(
      names = "--shape",
      paramLabel = "up|down|both",
      description = "Which way is shaped: up is toward the server. Default: up.")
  Shaped shaped = Shaped.UP;

  @Option(names = "--seed", paramLabel = "N", description = "Seeds loss and jitter. Default: 1.")
  long seed = 1;

  @Option(
      names = "--duration",
      paramLabel = "D",
      description = "Exit after this long. Default: run until stopped.")
  @Nullable Duration duration;

  @Override
  public Integer call() throws IOException, ExecutionException {
    PrintWriter out = spec.commandLine().getOut();
    try (UdpEmulator emulator = start(link.toSpec())) {
      out.println("listening on " + Address.of(emulator.localAddress()) + ", forwarding to " + to);
      out.flush();
      try {
        long nanos = duration == null ? Long.MAX_VALUE : duration.toNanos();
        throw emulator.failure().get(nanos, TimeUnit.NANOSECONDS);
      } catch (InterruptedException | TimeoutException over) {
        out.println(describe("up", emulator.forwardTotals()));
        out.println(describe("down", emulator.backwardTotals()));
        out.flush();
      }
    }
    return 0;
  }

  private UdpEmulator start(LinkSpec bad) throws IOException {
    InetSocketAddress server = to.asDestination().resolve();
    InetSocketAddress front = listen.resolve();
    boolean bothLocal =
        front.getAddress().isAnyLocalAddress() && server.getAddress().isLoopbackAddress();
    if (front.equals(server) || (bothLocal && front.getPort() == server.getPort())) {
      throw new BadInputException("--listen and --to are the same, so datagrams would go round");
    }
    try {
      return UdpEmulator.to(server, shaped == Shaped.DOWN ? bad.cleanWayBack() : bad)
          .back(shaped == Shaped.UP ? bad.cleanWayBack() : bad)
          .listen(front)
          .seed(seed)
          .start();
    } catch (IOException failure) {
      throw new IOException("cannot listen on " + listen + ": " + failure.getMessage(), failure);
    }
  }

  private static String describe(String way, UdpEmulator.Totals totals) {
    return way + ": " + totals.packets() + " packets, " + totals.lost() + " lost";
  }
}
