package dev.punctual.internal.media;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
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
import dev.punctual.testing.internal.ScriptedConnection;
import dev.punctual.testing.internal.ScriptedConnection.Block;
import dev.punctual.testing.internal.VirtualTime;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Two sessions on a scripted connection, and a record of what the receiving one heard. */
final class SessionPair implements MediaListener {
  static final TrackSpec VIDEO = TrackSpec.conferenceVideo("camera", Codec.video("h264", 640, 360));
  static final TrackSpec AUDIO = TrackSpec.conferenceAudio("voice", Codec.audio("opus", 48_000, 1));
  static final TrackSpec DATA = TrackSpec.data("input");

  /** What one track's listener heard. Frames are known by their presentation times in ms. */
  final class Heard implements FrameListener {
    final List<ReceivedFrame> frames = new ArrayList<>();
    final Map<Long, Long> playedAtMillis = new LinkedHashMap<>();
    final List<String> gaps = new ArrayList<>();
    Consumer<ReceivedFrame> then = frame -> {};
    IncomingTrack track;
    boolean ended;

    @Override
    public void onFrame(ReceivedFrame frame) {
      frames.add(frame);
      playedAtMillis.put(frame.presentationMicros() / 1000, timer.nowMicros() / 1000);
      then.accept(frame);
    }

    @Override
    public void onGap(long durationMicros) {
      gaps.add(durationMicros / 1000 + " ms at " + timer.nowMicros() / 1000);
    }

    @Override
    public void onEnded() {
      ended = true;
    }

    List<Long> times() {
      return frames.stream().map(frame -> frame.presentationMicros() / 1000).toList();
    }
  }

  /** An outgoing track, and what its encoder was told. */
  final class Source implements EncoderListener {
    final List<Long> rates = new ArrayList<>();
    final List<Long> keyRequestMillis = new ArrayList<>();
    OutgoingTrack track;

    @Override
    public void onTargetRate(long bitsPerSecond) {
      rates.add(bitsPerSecond);
    }

    @Override
    public void onKeyFrameRequest() {
      keyRequestMillis.add(timer.nowMicros() / 1000);
    }

    boolean offer(long millis, FrameType type) {
      return track.send(ByteBuffer.allocate(10), millis * 1000, type);
    }

    Block send(long millis, FrameType type) {
      assertThat(offer(millis, type)).as("frame %d is taken", millis).isTrue();
      return out.last;
    }
  }

  final VirtualTime timer;
  final MediaSession sender;
  final MediaSession receiver;
  final ScriptedConnection out;
  final ScriptedConnection back;
  CloseReason senderClosed;
  CloseReason receiverClosed;
  private final Map<String, Heard> heard = new HashMap<>();

  SessionPair(Playout playout) {
    this(playout, new VirtualTime());
  }

  SessionPair(Playout playout, VirtualTime timer) {
    this.timer = timer;
    MediaListener senderListener =
        new MediaListener() {
          @Override
          public FrameListener onTrack(IncomingTrack track) {
            return frame -> {};
          }

          @Override
          public void onClosed(CloseReason reason) {
            senderClosed = reason;
          }
        };
    sender = new ThreadSafeSession(playout, senderListener, timer);
    receiver = new ThreadSafeSession(playout, this, timer);
    out = new ScriptedConnection(timer, sender.connectionListener());
    back = new ScriptedConnection(timer, receiver.connectionListener());
    out.peer = back;
    back.peer = out;
  }

  SessionPair open() {
    out.listener.onOpen(out);
    back.listener.onOpen(back);
    return settle();
  }

  /** Delivers whatever is pending, both ways, with no time passing. */
  SessionPair settle() {
    timer.advanceMillis(0);
    out.deliverAll();
    back.deliverAll();
    timer.advanceMillis(0);
    return this;
  }

  /** Publishes a track whose announcement is still on its way. */
  Source announce(TrackSpec spec) {
    Source source = new Source();
    source.track = sender.publish(spec, source);
    return source;
  }

  Source publish(TrackSpec spec) {
    Source source = announce(spec);
    settle();
    return source;
  }

  Heard heard(TrackSpec spec) {
    return heard.computeIfAbsent(spec.source() + "/" + spec.name(), name -> new Heard());
  }

  @Override
  public FrameListener onTrack(IncomingTrack track) {
    Heard listener = heard(track.spec());
    listener.track = track;
    return listener;
  }

  @Override
  public void onClosed(CloseReason reason) {
    receiverClosed = reason;
  }
}
