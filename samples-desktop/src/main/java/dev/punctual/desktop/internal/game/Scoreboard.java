package dev.punctual.desktop.internal.game;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.cli.internal.TextTable.percent;

import dev.punctual.cli.internal.TextTable;
import dev.punctual.cli.internal.Units;
import dev.punctual.desktop.internal.game.LatencyMeter.Figures;
import dev.punctual.desktop.internal.play.VideoPlayer.Progress;
import dev.punctual.media.TrackStats;
import java.util.List;
import org.HdrHistogram.Histogram;

/** A player's latency and picture statistics in words. */
final class Scoreboard {
  private final Player player;
  private String latency = "move the mouse to measure latency";
  private long lastNanos = System.nanoTime();
  private long lastPictures;
  private long lastBytes;

  Scoreboard(Player player) {
    this.player = player;
  }

  /** The figures since the last call. */
  List<String> recent() {
    Figures figures = player.latency.takeRecent();
    if (figures.total().getTotalCount() > 0) {
      latency =
          "input to picture "
              + millis(figures.total(), 50, 1)
              + " ms, of which transport "
              + millis(figures.transport(), 50, 1)
              + " ms";
    }
    Progress decoded = player.decoded();
    long bytes = player.videoStats().map(TrackStats::bytes).orElse(0L);
    long nowNanos = System.nanoTime();
    double seconds = (nowNanos - lastNanos) / 1e9;
    String picture =
        String.join(
            ", ",
            decoded.size().toString(),
            decimal((decoded.pictures() - lastPictures) / seconds, 0) + " fps",
            Units.formatRate(8 * (bytes - lastBytes) / seconds),
            onTime());
    lastNanos = nowNanos;
    lastPictures = decoded.pictures();
    lastBytes = bytes;
    return List.of(latency, decoded.pictures() == 0 ? "waiting for the picture" : picture);
  }

  /** The figures of the whole game. */
  String summary() {
    Progress decoded = player.decoded();
    String pictures =
        String.join(
            ", ",
            decoded.pictures() + " pictures at " + decimal(decoded.framesPerSecond(), 1) + " fps",
            onTime(),
            decoded.errors() + " codec errors");
    Figures figures = player.latency.overall();
    if (figures.total().getTotalCount() == 0) {
      return pictures + "\nno input came after --time-after, so there are no latencies";
    }
    TextTable table = new TextTable("latency in ms", "inputs", "p50", "p95", "p99", "max");
    addRow(table, "input to picture", figures.total());
    addRow(table, "transport", figures.transport());
    return pictures + "\n" + table.toString().stripTrailing();
  }

  private String onTime() {
    return player.videoStats().map(s -> percent(s.onTimeFraction())).orElse("none") + " on time";
  }

  private static void addRow(TextTable table, String name, Histogram micros) {
    table.add(
        name,
        Long.toString(micros.getTotalCount()),
        millis(micros, 50, 2),
        millis(micros, 95, 2),
        millis(micros, 99, 2),
        millis(micros, 100, 2));
  }

  private static String millis(Histogram micros, double percentile, int places) {
    return decimal(micros.getValueAtPercentile(percentile) / 1000.0, places);
  }
}
