package dev.punctual.lab.internal.sweep;

import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Seeds;
import dev.punctual.lab.internal.link.Capacity;
import dev.punctual.lab.internal.trace.NetworkTraces;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** Where a draw gets a recorded link: from files, or made up to resemble a cellular one. */
public final class Recordings {
  private static final int SYNTHETIC_MILLIS = 45_000;
  private static final int STEP_MILLIS = 20;
  private static final double LOG_RATE_DEVIATION = 0.5;
  private static final double MEMORY_MILLIS = 2_000;
  private static final double MEAN_MILLIS_BETWEEN_OUTAGES = 15_000;
  private static final double MEAN_OUTAGE_MILLIS = 250;

  record Recording(String name, Capacity capacity) {}

  private final List<Recording> files;

  private Recordings(List<Recording> files) {
    this.files = files;
  }

  public static Recordings synthetic() {
    return new Recordings(List.of());
  }

  /** The network files in a folder, in order of name. */
  public static Recordings in(Path folder) throws IOException {
    List<Recording> files = new ArrayList<>();
    for (Path file : NetworkTraces.filesIn(folder)) {
      Capacity capacity = NetworkTraces.read(file).capacity().orElseThrow();
      files.add(new Recording(String.valueOf(file.getFileName()), capacity));
    }
    return new Recordings(files);
  }

  /** A file keeps its own rate, and is played from a random place in its first ten minutes. */
  Recording draw(Dice dice, double meanBitsPerSecond) {
    if (files.isEmpty()) {
      return new Recording("synthetic", synthesize(dice.random().split(), meanBitsPerSecond));
    }
    Recording file = files.get(dice.random().nextInt(files.size()));
    int second = dice.random().nextInt(600);
    return new Recording(
        file.name() + " from " + second + "s", file.capacity().from(Micros.ofSeconds(second)));
  }

  /** Packets leave at random, at a rate whose logarithm wanders about its mean, with outages. */
  private static Capacity synthesize(SplittableRandom random, double meanBitsPerSecond) {
    double kept = StrictMath.exp(-STEP_MILLIS / MEMORY_MILLIS);
    double logRate = LOG_RATE_DEVIATION * Seeds.gaussian(random);
    double atMillis = 0;
    LongStream.Builder opportunities = LongStream.builder();
    for (int endMillis = STEP_MILLIS; endMillis < SYNTHETIC_MILLIS; endMillis += STEP_MILLIS) {
      logRate =
          kept * logRate + LOG_RATE_DEVIATION * Math.sqrt(1 - kept * kept) * Seeds.gaussian(random);
      double factor = StrictMath.exp(logRate - LOG_RATE_DEVIATION * LOG_RATE_DEVIATION / 2);
      double gapMillis = 1500 * 8e3 / (meanBitsPerSecond * factor);
      if (random.nextDouble() < STEP_MILLIS / MEAN_MILLIS_BETWEEN_OUTAGES) {
        atMillis += MEAN_OUTAGE_MILLIS * Seeds.exponential(random);
      }
      for (; atMillis < endMillis; atMillis += 2 * gapMillis * random.nextDouble()) {
        opportunities.add((long) atMillis);
      }
    }
    return Capacity.cellular(opportunities.add(SYNTHETIC_MILLIS).build().toArray());
  }
}
