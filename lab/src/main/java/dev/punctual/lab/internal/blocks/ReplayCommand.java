package dev.punctual.lab.internal.blocks;

import dev.punctual.Connection;
import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.lab.internal.source.PlannedBlock;
import dev.punctual.lab.internal.trace.BlockTraces;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Sends block files in real time. */
@Command(
    name = "replay",
    customSynopsis = "punctual replay --to HOST:PORT [--log FILE] [OPTIONS] BLOCK_FILE...",
    description = {
      "Send block files in real time, with pseudo-random payloads.",
      "Time 0 is the end of the handshake. It exits when every block has its outcome."
    },
    footer = {
      "",
      "Example:",
      "  punctual replay --to 127.0.0.1:4433 --pin FINGERPRINT audio.csv video.csv"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class ReplayCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(arity = "1..*", paramLabel = "BLOCK_FILE", description = BlockFiles.HELP)
  List<Path> blockFiles;

  @Mixin SenderOptions sending;

  @Override
  public Integer call() throws IOException, InterruptedException {
    ConnectionOptions options = sending.flags.options();
    Trace trace = new Trace(BlockTraces.read(blockFiles, options.maxBlockBytes()));
    sending.run(spec.commandLine(), options, blockFiles, trace);
    return 0;
  }

  private static final class Trace implements Playback {
    private final List<PlannedBlock> blocks;
    private final int largestBlockBytes;

    Trace(List<PlannedBlock> blocks) {
      this.blocks = blocks;
      largestBlockBytes = blocks.stream().mapToInt(PlannedBlock::sizeBytes).max().orElse(0);
    }

    @Override
    public int largestBlockBytes() {
      return largestBlockBytes;
    }

    @Override
    public void check(Connection connection) {
      if (largestBlockBytes > connection.maxBlockBytes()) {
        throw new BadInputException(
            "a block has %s bytes, but the receiver takes at most %s; raise its --max-block"
                .formatted(largestBlockBytes, connection.maxBlockBytes()));
      }
    }

    @Override
    public void play(Connection connection, BlockSender sender)
        throws IOException, InterruptedException {
      long startNanos = System.nanoTime();
      for (PlannedBlock block : blocks) {
        sender.waitUntil(startNanos + 1000 * block.atMicros());
        sender.send(connection, block.sizeBytes(), block.delivery());
      }
    }
  }
}
