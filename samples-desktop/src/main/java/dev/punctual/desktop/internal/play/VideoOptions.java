package dev.punctual.desktop.internal.play;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Units;
import dev.punctual.desktop.internal.codec.Size;
import picocli.CommandLine.Option;

/** The picture that a command encodes. Each command sets its own defaults. */
public final class VideoOptions {
  private static final int MAX_FRAMES_PER_SECOND = 60;
  private static final long LOWEST_RATE = 50_000;
  private static final long HIGHEST_RATE = 100_000_000;

  @Option(
      names = "--size",
      paramLabel = "WxH",
      description = "The largest picture to send. Default: ${DEFAULT-VALUE}.")
  String size;

  @Option(
      names = "--fps",
      paramLabel = "N",
      description = "Frames a second, up to 60. Default: ${DEFAULT-VALUE}.")
  int framesPerSecond;

  @Option(
      names = "--max-rate",
      paramLabel = "R",
      converter = Units.Rate.class,
      description = "The video's highest rate. Default: ${DEFAULT-VALUE}.")
  long maxBitsPerSecond;

  public VideoOptions(String size, int framesPerSecond, long maxBitsPerSecond) {
    this.size = size;
    this.framesPerSecond = framesPerSecond;
    this.maxBitsPerSecond = maxBitsPerSecond;
  }

  /** The options' values, checked. */
  public VideoFormat format() {
    if (framesPerSecond < 1 || framesPerSecond > MAX_FRAMES_PER_SECOND) {
      throw new BadInputException("--fps must be from 1 to " + MAX_FRAMES_PER_SECOND);
    }
    if (maxBitsPerSecond < LOWEST_RATE || maxBitsPerSecond > HIGHEST_RATE) {
      throw new BadInputException("--max-rate must be from 50k to 100M");
    }
    try {
      return new VideoFormat(Size.parse(size), framesPerSecond, maxBitsPerSecond);
    } catch (IllegalArgumentException bad) {
      throw new BadInputException("--size: " + bad.getMessage());
    }
  }
}
