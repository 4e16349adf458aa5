package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.play.Ending;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.desktop.internal.relay.Join;
import dev.punctual.desktop.internal.relay.Relay;
import dev.punctual.desktop.internal.source.TestPattern;
import dev.punctual.desktop.internal.source.TestTone;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.VirtualNetwork;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A participant with the real codecs and the call's own code, in a {@link VirtualNetwork}. */
final class VirtualCaller implements Output, AutoCloseable {
  private record Seen(String from, long presentationMicros, int width) {}

  final String name;
  final MediaSession session;
  private final List<Seen> pictures = new ArrayList<>();
  private final Map<String, Remote> remotes = new HashMap<>();
  private final TestPattern pattern;
  private final AudioBroadcast audio;
  private final VideoBroadcast video;

  VirtualCaller(
      VirtualNetwork network, Relay relay, String name, LinkSpec link, VideoFormat format) {
    this.name = name;
    Call call = new Call(new Join("room", name, ""), List.of(this), Runnable::run, new Ending());
    session = network.newSession(Playout.adaptive(), call);
    network.connect(
        session.connectionListener(),
        CallCommand.connectionOptions(format),
        relay.newParticipant(),
        Relay.connectionOptions(),
        link);
    pattern = new TestPattern(format.size(), name);
    TestTone tone = new TestTone(name);
    audio = new AudioBroadcast(session);
    video = new VideoBroadcast(session, format);
    network.every(50, micros -> audio.send(tone.frameAt(micros), micros));
    network.every(
        format.framesPerSecond(), micros -> video.send(pattern.pictureAt(micros), micros));
  }

  @Override
  public void onTrack(Remote remote, TrackSpec spec) {
    remotes.put(remote.name, remote);
  }

  @Override
  public void onPicture(Remote remote, Picture picture, long presentationMicros) {
    pictures.add(new Seen(remote.name, presentationMicros, picture.width()));
  }

  Remote remote(VirtualCaller other) {
    return remotes.get(other.name);
  }

  /** The widths of the pictures that were decoded of those another took in a span. */
  List<Integer> widthsFrom(VirtualCaller other, double fromSecond, double toSecond) {
    return pictures.stream()
        .filter(seen -> seen.from.equals(other.name))
        .filter(seen -> seen.presentationMicros >= fromSecond * 1e6)
        .filter(seen -> seen.presentationMicros < toSecond * 1e6)
        .map(Seen::width)
        .toList();
  }

  @Override
  public void close() {
    audio.close();
    video.close();
    pattern.close();
  }
}
