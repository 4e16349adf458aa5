package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.desktop.internal.source.TestPattern;
import dev.punctual.desktop.internal.source.TestTone;
import dev.punctual.rooms.Room;
import dev.punctual.testing.internal.VirtualDialer;
import dev.punctual.testing.internal.VirtualNetwork;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A participant with the real codecs and the call's own code, in a {@link VirtualNetwork}. */
final class VirtualCaller implements Output, AutoCloseable {
  private record Seen(String from, long atMicros, int width) {}

  final String name;
  final Room room;
  final VirtualDialer dialer;
  final AudioBroadcast audio;
  final List<List<String>> speakers = new ArrayList<>();
  @Nullable VideoBroadcast video;

  /** What this caller's clock is ahead of the network's. */
  long clockAheadMicros;

  private final VirtualNetwork network;
  private final VideoFormat format;
  private final List<Seen> pictures = new ArrayList<>();
  private final Map<String, Remote> remotes = new HashMap<>();
  private final TestPattern pattern;
  private boolean closed;

  VirtualCaller(
      VirtualNetwork network,
      VirtualDialer dialer,
      String name,
      VideoFormat format,
      Output... others) {
    this.network = network;
    this.dialer = dialer;
    this.name = name;
    this.format = format;
    List<Output> outputs = Stream.concat(Stream.of(this), Stream.of(others)).toList();
    dialer.options = CallCommand.connectionOptions(format);
    room =
        dialer.join(
            "room",
            name,
            new Call(outputs, Runnable::run, network::nowMicros, line -> {}, e -> {}));
    pattern = new TestPattern(format.size(), name);
    TestTone tone = new TestTone(name);
    audio = new AudioBroadcast(room);
    network.every(
        50,
        micros -> {
          if (!closed) {
            audio.send(tone.frameAt(micros), micros + clockAheadMicros);
          }
        });
    network.every(
        format.framesPerSecond(),
        micros -> {
          if (video != null && !closed) {
            video.send(pattern.pictureAt(micros), micros + clockAheadMicros);
          }
        });
  }

  VirtualCaller withCamera() {
    video = new VideoBroadcast(room, format);
    return this;
  }

  @Override
  public void onArrived(Remote remote) {
    remotes.put(remote.name, remote);
  }

  @Override
  public void onPicture(Remote.Video from, Picture picture, long timeMicros) {
    pictures.add(new Seen(from.owner().name, network.nowMicros(), picture.width()));
  }

  @Override
  public void onSpeakers(List<String> names) {
    speakers.add(names);
  }

  Remote remote(VirtualCaller other) {
    return remotes.get(other.name);
  }

  /** The widths of another's pictures that were decoded in a span. */
  List<Integer> widthsFrom(VirtualCaller other, double fromSecond, double toSecond) {
    return pictures.stream()
        .filter(seen -> seen.from.equals(other.name))
        .filter(seen -> seen.atMicros >= fromSecond * 1e6 && seen.atMicros < toSecond * 1e6)
        .map(Seen::width)
        .toList();
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      audio.close();
      if (video != null) {
        video.close();
      }
      pattern.close();
      room.close();
    }
  }
}
