package dev.punctual.desktop.internal.relay;

import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.DISCARDABLE;
import static dev.punctual.media.FrameType.KEY;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.CloseReason;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.IncomingTrack;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.VirtualNetwork;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A participant whose frames are only sizes, so that large rooms and long calls are cheap. */
final class ModelCaller implements MediaListener {
  private static final int FPS = 30;

  /** A frame that came, with what was left of its deadline. */
  record Got(double second, ReceivedFrame frame, Duration timeLeft) {}

  /** An encoder that follows its rate, with every other frame discardable. */
  final class Camera implements EncoderListener {
    final List<Double> keyFrameSeconds = new ArrayList<>();
    final OutgoingTrack track;
    private final byte mark;
    private long frames;
    private boolean keyFrameWanted;

    Camera(String name, int priority, long minRate, long maxRate) {
      mark = (byte) name.length();
      TrackSpec spec = TrackSpec.conferenceVideo(name, Codec.video("model", 2, 2));
      track = session.publish(spec.withPriority(priority).withRateRange(minRate, maxRate), this);
      network.every(FPS, this::encode);
    }

    @Override
    public void onTargetRate(long bitsPerSecond) {}

    @Override
    public void onKeyFrameRequest() {
      keyFrameWanted = true;
    }

    private void encode(long micros) {
      int meanBytes = (int) (track.targetBitsPerSecond() / 8 / FPS);
      if (meanBytes == 0) {
        return;
      }
      FrameType type = keyFrameWanted ? KEY : frames++ % 2 == 0 ? DISCARDABLE : DELTA;
      if (keyFrameWanted) {
        keyFrameSeconds.add(micros / 1e6);
        keyFrameWanted = false;
      }
      int sizeBytes =
          meanBytes
              * switch (type) {
                case KEY -> 12;
                case DELTA -> 4;
                case DISCARDABLE -> 2;
              }
              / 3;
      track.send(ByteBuffer.allocate(sizeBytes).put(0, mark), micros, type);
    }

    boolean made(Got got) {
      return got.frame.data()[0] == mark;
    }
  }

  final MediaSession session;
  final Map<String, IncomingTrack> tracks = new HashMap<>();
  private final Map<String, List<Got>> got = new HashMap<>();
  private final VirtualNetwork network;
  CloseReason closed;

  ModelCaller(VirtualNetwork network, Relay relay, LinkSpec link, String joinMessage) {
    this.network = network;
    session = network.newSession(Playout.forwarding(), this);
    network.connect(
        session.connectionListener(),
        Relay.connectionOptions(),
        relay.newParticipant(),
        Relay.connectionOptions(),
        link);
    if (joinMessage != null) {
      session.publish(TrackSpec.data(Join.TRACK)).send(joinMessage.getBytes(UTF_8), 0);
    }
  }

  void speak() {
    OutgoingTrack track =
        session.publish(TrackSpec.conferenceAudio("microphone", Codec.audio("model", 48_000, 1)));
    network.every(50, micros -> track.send(new byte[80], micros));
  }

  Camera film(long maxRate) {
    return new Camera("camera", 4, 200_000, maxRate);
  }

  Camera filmSmall() {
    return new Camera("camera-small", 2, 50_000, 120_000);
  }

  List<Got> got(String track, double fromSecond, double toSecond) {
    return got.getOrDefault(track, List.of()).stream()
        .filter(g -> g.second >= fromSecond && g.second < toSecond)
        .toList();
  }

  List<String> texts(String track) {
    return got(track, 0, Double.MAX_VALUE).stream()
        .map(g -> new String(g.frame.data(), UTF_8))
        .toList();
  }

  @Override
  public FrameListener onTrack(IncomingTrack track) {
    String key = track.spec().source() + "/" + track.spec().name();
    tracks.put(key, track);
    return new FrameListener() {
      @Override
      public void onFrame(ReceivedFrame frame) {
        got.computeIfAbsent(key, unused -> new ArrayList<>())
            .add(new Got(network.nowMicros() / 1e6, frame, frame.timeLeft().orElse(Duration.ZERO)));
      }

      @Override
      public void onEnded() {
        tracks.remove(key, track);
      }
    };
  }

  @Override
  public void onClosed(CloseReason reason) {
    closed = reason;
  }
}
