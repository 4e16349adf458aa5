package dev.punctual.benchmarks.internal.relay;

import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Room;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;

/** A camera or a microphone. It keeps its rate whatever it is told, but for a pause. */
final class Source implements EncoderListener {
  private static final int KEY_FRAME_FACTOR = 3;

  long dueMicros;

  private final LocalTrack track;
  private final boolean video;
  private final long intervalMicros;
  private final int frameBytes;
  private final ByteBuffer payload;
  private final Frames frames;
  private final int receivers;
  private final AtomicBoolean keyFrameWanted = new AtomicBoolean();
  private volatile boolean paused;

  private Source(Room room, TrackSpec spec, int framesPerSecond, Frames frames, int receivers) {
    this.frames = frames;
    this.receivers = receivers;
    video = spec.kind() == TrackKind.VIDEO;
    intervalMicros = 1_000_000 / framesPerSecond;
    frameBytes = (int) (spec.maxBitsPerSecond() / Byte.SIZE / framesPerSecond);
    payload = ByteBuffer.allocate(KEY_FRAME_FACTOR * frameBytes);
    // Real callers are not in step, and frames that were would be cheaper to carry.
    dueMicros = Callers.nowMicros() + (long) (Math.random() * intervalMicros);
    track = room.publish(spec, this);
  }

  static Source camera(Room room, Frames frames, int receivers) {
    TrackSpec spec = TrackSpec.conferenceVideo("camera", Codec.video("model", 640, 360));
    return new Source(room, spec.withRateRange(100_000, 500_000), 30, frames, receivers);
  }

  static Source microphone(Room room, Frames frames, int receivers) {
    TrackSpec spec = TrackSpec.conferenceAudio("microphone", Codec.audio("model", 48_000, 1));
    return new Source(room, spec.withRateRange(32_000, 32_000), 50, frames, receivers);
  }

  @Override
  public void onTargetRate(long bitsPerSecond) {
    paused = bitsPerSecond == 0;
  }

  @Override
  public void onKeyFrameRequest() {
    keyFrameWanted.set(true);
  }

  void sendDueFrame() {
    frames.expect(dueMicros, receivers);
    if (!paused) {
      boolean key = video && keyFrameWanted.getAndSet(false);
      payload.limit(key ? KEY_FRAME_FACTOR * frameBytes : frameBytes);
      track.send(payload, dueMicros, key || !video ? FrameType.KEY : FrameType.DELTA);
    }
    dueMicros += intervalMicros;
  }
}
