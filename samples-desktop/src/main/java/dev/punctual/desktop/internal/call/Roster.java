package dev.punctual.desktop.internal.call;

import static dev.punctual.cli.internal.TextTable.decimal;
import static dev.punctual.cli.internal.TextTable.percent;

import dev.punctual.NetworkEstimate;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.cli.internal.Units;
import dev.punctual.desktop.internal.play.VideoPlayer.Progress;
import dev.punctual.media.TrackStats;
import dev.punctual.rooms.RemoteTrack;
import dev.punctual.rooms.Room;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Who is in the call and who has been, and their statistics in words. */
final class Roster implements Output {
  private static final int MAX_REMEMBERED = 100;

  private record Sample(long atNanos, long pictures, long videoBytes) {
    static Sample of(Remote remote) {
      long bytes = remote.camera().map(camera -> camera.track.stats().bytes()).orElse(0L);
      return new Sample(System.nanoTime(), remote.decoded().pictures(), bytes);
    }
  }

  private final Consumer<String> log;
  private final Map<Remote, Sample> present = new LinkedHashMap<>();
  private final List<Remote> everyone = new ArrayList<>();

  Roster(Consumer<String> log) {
    this.log = log;
  }

  @Override
  public synchronized void onArrived(Remote remote) {
    present.put(remote, Sample.of(remote));
    log.accept(remote.name + " is here");
    if (everyone.size() == MAX_REMEMBERED) {
      everyone.remove(0);
    }
    everyone.add(remote);
  }

  @Override
  public synchronized void onLeft(Remote remote) {
    present.remove(remote);
  }

  synchronized List<Remote> everyone() {
    return List.copyOf(everyone);
  }

  /** A name and lines of figures for each who is present. Rates are since the last call. */
  synchronized Map<Remote, List<String>> captions() {
    Map<Remote, List<String>> captions = new LinkedHashMap<>();
    present.replaceAll(
        (remote, before) -> {
          Sample now = Sample.of(remote);
          captions.put(remote, List.of(remote.name, video(remote, before, now), audio(remote)));
          return now;
        });
    return captions;
  }

  private static String video(Remote remote, Sample before, Sample now) {
    if (remote.camera().isEmpty()) {
      return "no video";
    }
    if (!remote.camera().get().isOn()) {
      return "camera off";
    }
    if (now.pictures <= before.pictures) {
      return "video paused";
    }
    double seconds = (now.atNanos - before.atNanos) / 1e9;
    return String.join(
        ", ",
        remote.decoded().size().toString(),
        decimal((now.pictures - before.pictures) / seconds, 0) + " fps",
        Units.formatRate(8 * (now.videoBytes - before.videoBytes) / seconds));
  }

  private static String audio(Remote remote) {
    RemoteTrack microphone = remote.microphone().orElse(null);
    if (microphone == null || microphone.isMuted()) {
      return microphone == null ? "no audio" : "muted";
    }
    return "audio "
        + percent(microphone.stats().onTimeFraction())
        + " on time, buffer "
        + microphone.playoutDelay().toMillis()
        + " ms";
  }

  /** This end's caption: its name and the state of its way to the relay. */
  static List<String> ownCaption(Room room) {
    String name = room.self().identity();
    NetworkEstimate path = room.stats().network().orElse(null);
    if (path == null) {
      return List.of(name + " (you)", "reconnecting");
    }
    return List.of(
        name + " (you)",
        "sending "
            + Units.formatRate((double) path.deliveredBitsPerSecond())
            + " of "
            + Units.formatRate((double) path.targetBitsPerSecond()),
        "round trip " + path.roundTrip().toMillis() + " ms, loss " + percent(path.lossFraction()));
  }

  /** A table of the whole call. */
  String summary() {
    TextTable table =
        new TextTable(
            "from",
            "pictures",
            "fps",
            "last size",
            "audio frames",
            "audio on time",
            "codec errors");
    for (Remote remote : everyone()) {
      Progress video = remote.decoded();
      Optional<TrackStats> audio = remote.microphone().map(RemoteTrack::stats);
      table.add(
          remote.name,
          Long.toString(video.pictures()),
          decimal(video.framesPerSecond(), 1),
          video.pictures() == 0 ? "-" : video.size().toString(),
          audio.map(s -> "" + (s.framesOnTime() + s.framesLate() + s.framesLost())).orElse("0"),
          audio.map(s -> decimal(100 * s.onTimeFraction(), 2) + "%").orElse("-"),
          Long.toString(remote.codecErrors()));
    }
    return everyone().isEmpty() ? "nobody else was in the room" : table.toString().stripTrailing();
  }
}
