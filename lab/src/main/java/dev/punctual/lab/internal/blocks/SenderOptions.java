package dev.punctual.lab.internal.blocks;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.ConnectionOptions;
import dev.punctual.NetworkEstimate;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.FallbackOptions;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.cli.internal.PathOptions;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.cli.internal.TrustOptions;
import dev.punctual.cli.internal.Units;
import dev.punctual.lab.WarmUp;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the sending commands share: where to connect, and the run from there to the summary. */
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
final class SenderOptions {
  @Option(names = "--to", required = true, paramLabel = "HOST:PORT", description = "The receiver.")
  Address to;

  @Mixin PathOptions paths;
  @Mixin TrustOptions trustOptions;
  @Mixin FallbackOptions fallback;

  @Option(names = "--log", paramLabel = "FILE", description = "Write a CSV row for each block.")
  @Nullable Path logFile;

  @Option(names = "--quiet", description = "Do not print progress every second.")
  boolean quiet;

  @Mixin WarmUp warmUp;
  @Mixin ConnectionFlags flags;

  /** Checks what is left to check, connects, plays, and prints what became of the blocks. */
  void run(CommandLine command, ConnectionOptions options, List<Path> inputs, Playback playback)
      throws IOException, InterruptedException {
    Address server = to.asDestination();
    Client.Builder clients =
        fallback.applyTo(Client.builder(), server).trust(trustOptions.trust()).options(options);
    List<Path> used = new ArrayList<>(inputs);
    used.addAll(trustOptions.files());
    options.keyLogFile().ifPresent(keyLog -> OutputFile.check(keyLog, used));
    options.keyLogFile().ifPresent(used::add);
    OutputFile.check(logFile, used);
    paths.applyTo(clients, options);
    warmUp.run(options);

    try (BlockLog log = new BlockLog(logFile);
        Client client = clients.build()) {
      BlockSender sender = new BlockSender(log, playback.largestBlockBytes());
      Connection connection = client.connect(server.host(), server.port(), sender);
      try (Progress progress = quiet ? null : progress(command, connection, sender)) {
        playback.check(connection);
        log.begin();
        playback.play(connection, sender);
        sender.awaitOutcomes(connection);
      } finally {
        List<String> pathLines = PathOptions.describe(connection);
        sender.close(connection);
        print(sender.summary(), command.getOut());
        pathLines.forEach(command.getOut()::println);
        command.getOut().flush();
      }
    }
  }

  private static void print(Summary summary, PrintWriter out) {
    if (summary.blocks() > 0) {
      out.print(summary.table());
      out.flush();
    }
  }

  private static Progress progress(CommandLine command, Connection connection, BlockSender sender) {
    return Progress.start(
        command.getErr(),
        second -> {
          NetworkEstimate path = connection.estimate();
          return "%3s s  target %11s  round trip %7s  loss %5s  %s of %s blocks on time"
              .formatted(
                  second,
                  Units.formatRate((double) path.targetBitsPerSecond()),
                  Units.formatDuration(path.roundTrip()),
                  TextTable.percent(path.lossFraction()),
                  sender.summary().count(Summary.Fate.ON_TIME),
                  sender.summary().blocks());
        });
  }
}
