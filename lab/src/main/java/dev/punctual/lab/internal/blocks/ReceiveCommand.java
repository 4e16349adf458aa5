package dev.punctual.lab.internal.blocks;

import dev.punctual.CloseReason;
import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.IdentityWatch;
import dev.punctual.cli.internal.ListenOptions;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.lab.WarmUp;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A server that takes blocks and logs them. */
@Command(
    name = "receive",
    customSynopsis = "punctual receive --listen HOST:PORT [--once] [--log FILE] [OPTIONS]",
    description = {
      "Receive blocks, and log each one.",
      "Once ready, it prints a line that starts with 'listening' and ends with the fingerprint to"
          + " give to a client's --pin."
    },
    footer = {"", "Example:", "  punctual receive --listen 127.0.0.1:4433 --log received.csv"})
@SuppressWarnings("NullAway.Init") // picocli sets the mixins.
public final class ReceiveCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Mixin ListenOptions listen;

  @Option(names = "--once", description = "Exit when the first connection ends.")
  boolean once;

  @Option(names = "--log", paramLabel = "FILE", description = "Write a CSV row for each block.")
  @Nullable Path logFile;

  @Mixin WarmUp warmUp;
  @Mixin ConnectionFlags flags;

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    Identity identity = listen.identity();
    ConnectionOptions options = flags.options();
    List<Path> used = new ArrayList<>(listen.files());
    options.keyLogFile().ifPresent(keyLog -> OutputFile.check(keyLog, used));
    options.keyLogFile().ifPresent(used::add);
    OutputFile.check(logFile, used);
    InetSocketAddress address = listen.address();

    PrintWriter out = spec.commandLine().getOut();
    CompletableFuture<BlockReceiver> first = new CompletableFuture<>();
    try (BlockLog log = new BlockLog(logFile);
        Server server =
            listen
                .server(identity)
                .options(options)
                .listen(address, () -> new BlockReceiver(log, out, first));
        IdentityWatch renewal = listen.watch(identity, server::setIdentity, spec.commandLine())) {
      log.begin();
      warmUp.run(options);
      out.println(ListenOptions.readyLine(server, identity));
      out.flush();
      serve(once ? first.thenCompose(BlockReceiver::end) : new CompletableFuture<>());
    }
    return 0;
  }

  private static void serve(CompletableFuture<CloseReason> end)
      throws IOException, ExecutionException {
    try {
      CloseReason reason = end.get();
      if (reason.isError()) {
        throw new IOException("the connection failed: " + reason.message());
      }
    } catch (InterruptedException stopped) {
      // This is how a server is meant to end.
    }
  }
}
