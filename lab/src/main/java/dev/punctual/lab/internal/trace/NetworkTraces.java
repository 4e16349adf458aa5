package dev.punctual.lab.internal.trace;

import dev.punctual.lab.internal.link.Capacity;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Reads network files: rate schedules of four columns, and cellular recordings of one. */
public final class NetworkTraces {
  private static final long SCHEDULE_QUEUE_BYTES = 82_500;
  private static final long CELLULAR_QUEUE_BYTES = 150_000;
  private static final Duration CELLULAR_DELAY = Duration.ofMillis(20);

  private static final Column RATE =
      Column.of(
          "megabytes per second",
          12_500,
          "rate|bandwidth|bw|capacity|throughput|megabytes|mb",
          "[kmg]?bits?|(mega|kilo)bits?|(?-i:[kKMmG]?bps)|kb");
  private static final Column LOSS = Column.of("loss as a fraction", 1, "loss", "%|percent|pct");
  private static final Column DELAY =
      Column.of("seconds of delay", 60, "delay|latency|owd", Column.NOT_SECONDS);
  private static final Column MILLISECONDS =
      Column.of("milliseconds", 1000 * Column.MAX_SECONDS, "time\\w*|ms|millis\\w*", "s|seconds")
          .usuallyWhole();

  private NetworkTraces() {}

  /** The link that a file describes, with the queue that its kind of file usually has. */
  public static LinkSpec read(Path file) throws TraceException {
    Table table = Table.read(file);
    return table.rows.get(0).cells().size() == 1 ? cellular(table) : schedule(table);
  }

  /** The files of a folder of recordings in order of name, without hidden ones. */
  public static List<Path> filesIn(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      throw new TraceException(folder, "no such folder");
    }
    try (Stream<Path> entries = Files.list(folder)) {
      List<Path> files =
          entries
              .filter(Files::isRegularFile)
              .filter(file -> !String.valueOf(file.getFileName()).startsWith("."))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new TraceException(folder, "the folder has no recordings");
      }
      return files;
    }
  }

  private static LinkSpec schedule(Table table) throws TraceException {
    double[][] values = NumberReader.read(table, Column.SECONDS, RATE, LOSS, DELAY);
    double[] seconds = inOrder(table, values[0]);
    double[] bitsPerSecond = Arrays.stream(values[1]).map(megabytes -> megabytes * 8e6).toArray();
    return LinkSpec.rate(Schedule.of(seconds, bitsPerSecond))
        .loss(Schedule.of(seconds, values[2]))
        .delaySeconds(Schedule.of(seconds, values[3]))
        .queueBytes(SCHEDULE_QUEUE_BYTES);
  }

  private static LinkSpec cellular(Table table) throws TraceException {
    double[] millis = inOrder(table, NumberReader.read(table, MILLISECONDS)[0]);
    for (int row = 0; row < millis.length; row++) {
      if (millis[row] != Math.rint(millis[row])) {
        throw new TraceException(
            table.file,
            table.rows.get(row).line(),
            "a file of one column is a cellular recording, and needs whole milliseconds");
      }
    }
    if (millis[millis.length - 1] == 0) {
      throw new TraceException(table.file, "a cellular recording must last at least 1 ms");
    }
    return LinkSpec.of(Capacity.cellular(Arrays.stream(millis).mapToLong(Math::round).toArray()))
        .delay(CELLULAR_DELAY)
        .queueBytes(CELLULAR_QUEUE_BYTES);
  }

  private static double[] inOrder(Table table, double[] times) throws TraceException {
    for (int row = 1; row < times.length; row++) {
      if (times[row] < times[row - 1]) {
        throw new TraceException(
            table.file, table.rows.get(row).line(), "its time is before that of the row above");
      }
    }
    return times;
  }
}
