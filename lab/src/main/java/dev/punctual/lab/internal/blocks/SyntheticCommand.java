package dev.punctual.lab.internal.blocks;

import dev.punctual.Connection;
import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Units;
import dev.punctual.gcc.RateLimits;
import dev.punctual.lab.internal.source.EncoderModel;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Sends the frames of a modelled encoder that follows the SDK's target. */
@Command(
    name = "synthetic",
    customSynopsis = {
      "punctual synthetic --to HOST:PORT --duration D --min-rate R --start-rate R --max-rate R",
      "                          [--fps N] [--deadline D] [--log FILE] [OPTIONS]"
    },
    description = {
      "Send modelled video that follows the SDK's target rate.",
      "Each frame is a block. Sizes vary around the target as a real encoder's do. It exits when"
          + " every block has its outcome."
    },
    footer = {
      "",
      "Example:",
      "  punctual synthetic --to 127.0.0.1:4433 --pin FINGERPRINT --duration 30s \\",
      "      --min-rate 150k --start-rate 300k --max-rate 20M"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class SyntheticCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(names = "--duration", required = true, paramLabel = "D", description = "Such as 30s.")
  Duration duration;

  @Option(
      names = "--min-rate",
      required = true,
      paramLabel = "R",
      converter = Units.Rate.class,
      description = "The lowest target, in bits per second, such as 150k.")
  long minBitsPerSecond;

  @Option(
      names = "--start-rate",
      required = true,
      paramLabel = "R",
      converter = Units.Rate.class,
      description = "The target until the path has been measured.")
  long startBitsPerSecond;

  @Option(
      names = "--max-rate",
      required = true,
      paramLabel = "R",
      converter = Units.Rate.class,
      description = "The highest target, such as 20M.")
  long maxBitsPerSecond;

  @Option(names = "--fps", paramLabel = "N", description = "Frames a second. Default: 30.")
  double framesPerSecond = 30;

  @Option(names = "--deadline", paramLabel = "D", description = "Of each frame. Default: 200ms.")
  Duration deadline = Duration.ofMillis(200);

  @Option(
      names = "--variation",
      paramLabel = "SHARE",
      converter = Units.Share.class,
      description = "How much a frame's size strays on average. Default: 15%%.")
  double variation = EncoderModel.USUAL_VARIATION;

  @Mixin SenderOptions sending;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (minBitsPerSecond > startBitsPerSecond || startBitsPerSecond > maxBitsPerSecond) {
      throw new BadInputException(
          "the rates must be in order: --min-rate <= --start-rate <= --max-rate");
    }
    if (!(framesPerSecond >= 0.1 && framesPerSecond <= 10_000)) {
      throw new BadInputException("--fps must be from 0.1 to 10000");
    }
    if (duration.isZero()) {
      throw new BadInputException("--duration must be above 0");
    }
    if (deadline.toNanos() < 1000 || deadline.compareTo(Delivery.LONGEST_DEADLINE) > 0) {
      throw new BadInputException("--deadline must be from 1us to 24h");
    }
    RateLimits limits = new RateLimits(minBitsPerSecond, startBitsPerSecond, maxBitsPerSecond);
    ConnectionOptions options =
        sending.flags.applyTo(ConnectionOptions.builder().rateLimits(limits).build());
    sending.run(spec.commandLine(), options, List.of(), new Video(options.maxBlockBytes()));
    return 0;
  }

  private final class Video implements Playback {
    private final EncoderModel encoder =
        new EncoderModel(framesPerSecond, variation, new SplittableRandom(1));
    private final Delivery delivery = Delivery.within(deadline);
    private final int largestBlockBytes;

    Video(int largestBlockBytes) {
      this.largestBlockBytes = largestBlockBytes;
    }

    @Override
    public int largestBlockBytes() {
      return largestBlockBytes;
    }

    @Override
    public void play(Connection connection, BlockSender sender)
        throws IOException, InterruptedException {
      long startNanos = System.nanoTime();
      for (long frame = 0; offsetNanos(frame) < duration.toNanos(); frame++) {
        sender.waitUntil(startNanos + offsetNanos(frame));
        int sizeBytes = encoder.nextFrameBytes(connection.estimate().targetBitsPerSecond());
        sender.send(connection, Math.min(sizeBytes, connection.maxBlockBytes()), delivery);
      }
    }

    private long offsetNanos(long frame) {
      return Math.round(frame * 1e9 / framesPerSecond);
    }
  }
}
