package dev.punctual.rooms;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.CloseReason;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.media.FrameListener;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.VirtualRelay;
import dev.punctual.testing.internal.VirtualTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A caller as the first release's were: bare tracks, and three lines to join with. */
final class PlainCaller implements MediaListener {
  final MediaSession session;
  final Map<String, IncomingTrack> tracks = new HashMap<>();
  final List<String> messages = new ArrayList<>();
  CloseReason closed;
  private final Map<String, Sink> sinks = new HashMap<>();
  private final VirtualTime time;

  /** With null for the lines, it never asks to join. */
  PlainCaller(VirtualTime time, VirtualRelay relay, LinkSpec link, String lines) {
    this.time = time;
    session = time.newSession(Playout.forwarding(), this);
    relay.connect(session.connectionListener(), Room.connectionOptions().build(), link, link);
    if (lines != null) {
      session.publish(TrackSpec.data("join")).send(lines.getBytes(UTF_8), 0);
    }
  }

  void speak() {
    OutgoingTrack track = session.publish(ModelCaller.MICROPHONE);
    time.every(50, micros -> track.send(new byte[80], micros));
  }

  ModelCamera film(TrackSpec spec, int mark) {
    ModelCamera camera = new ModelCamera(mark);
    return camera.start(time, 30, session.publish(spec, camera));
  }

  ModelCamera filmSmall() {
    return film(
        ModelCaller.CAMERA.withName("camera-small").withPriority(2).withRateRange(50_000, 120_000),
        1);
  }

  Sink sink(String name) {
    return sinks.getOrDefault(name, new Sink(time));
  }

  @Override
  public FrameListener onTrack(IncomingTrack track) {
    String name = track.spec().source() + "/" + track.spec().name();
    tracks.put(name, track);
    Runnable forget = () -> tracks.remove(name, track);
    if (track.spec().kind() != TrackKind.DATA) {
      Sink sink = new Sink(time);
      sink.whenEnded = forget;
      sinks.put(name, sink);
      return sink;
    }
    return new FrameListener() {
      @Override
      public void onFrame(ReceivedFrame message) {
        messages.add(name + ": " + new String(message.data(), UTF_8));
      }

      @Override
      public void onEnded() {
        forget.run();
      }
    };
  }

  @Override
  public void onClosed(CloseReason reason) {
    closed = reason;
  }
}
