package dev.punctual.lab.internal.blocks;

import dev.punctual.cli.internal.TextTable;
import java.util.EnumMap;
import java.util.Map;
import java.util.TreeMap;
import org.HdrHistogram.Histogram;

/** What became of the blocks of each priority. Its size does not grow with their number. */
public final class Summary {
  /** How a block ended. */
  public enum Fate {
    ON_TIME,
    LATE,
    DROPPED,
    REFUSED
  }

  private final Map<Integer, Line> byPriority = new TreeMap<>();
  private final Line all = new Line();

  /** Counts a block. Its latency is used only if it arrived. */
  public synchronized void add(int priority, long sizeBytes, Fate fate, long latencyMicros) {
    byPriority.computeIfAbsent(priority, unused -> new Line()).add(sizeBytes, fate, latencyMicros);
    all.add(sizeBytes, fate, latencyMicros);
  }

  public synchronized long blocks() {
    return all.blocks;
  }

  public synchronized long count(Fate fate) {
    return all.count(fate);
  }

  /** A row for each priority, and one for all if there are several. */
  public TextTable table() {
    return table(Map.of());
  }

  /** The same, with names for some priorities. */
  public synchronized TextTable table(Map<Integer, String> names) {
    TextTable table =
        new TextTable(
            "priority",
            "blocks",
            "MB",
            "on time",
            "late",
            "dropped",
            "refused",
            "p50 ms",
            "p95 ms",
            "p99 ms");
    byPriority.forEach(
        (priority, line) ->
            table.add(line.cells((priority + " " + names.getOrDefault(priority, "")).strip())));
    return byPriority.size() == 1 ? table : table.add(all.cells("all"));
  }

  private static final class Line {
    final Map<Fate, Long> counts = new EnumMap<>(Fate.class);
    final Histogram latenciesMicros = new Histogram(3);
    long blocks;
    long bytes;

    void add(long sizeBytes, Fate fate, long latencyMicros) {
      blocks++;
      bytes += sizeBytes;
      counts.merge(fate, 1L, Long::sum);
      if (fate == Fate.ON_TIME || fate == Fate.LATE) {
        latenciesMicros.recordValue(Math.max(0, latencyMicros));
      }
    }

    long count(Fate fate) {
      return counts.getOrDefault(fate, 0L);
    }

    String[] cells(String label) {
      return new String[] {
        label,
        Long.toString(blocks),
        TextTable.decimal(bytes / 1e6, 2),
        TextTable.percent((double) count(Fate.ON_TIME) / blocks),
        Long.toString(count(Fate.LATE)),
        Long.toString(count(Fate.DROPPED)),
        Long.toString(count(Fate.REFUSED)),
        latencyMillis(50),
        latencyMillis(95),
        latencyMillis(99)
      };
    }

    private String latencyMillis(double percentile) {
      return latenciesMicros.getTotalCount() == 0
          ? "-"
          : TextTable.decimal(latenciesMicros.getValueAtPercentile(percentile) / 1e3, 1);
    }
  }
}
