package dev.punctual.internal.media;

import static java.util.Objects.requireNonNull;

import dev.punctual.media.FrameType;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.nio.ByteBuffer;

/** The application's view of a {@link TrackSender}. */
final class OutgoingHandle implements OutgoingTrack {
  private final TrackSender track;
  private final SessionGuard guard;

  OutgoingHandle(TrackSender track, SessionGuard guard) {
    this.track = track;
    this.guard = guard;
  }

  @Override
  public TrackSpec spec() {
    return track.spec;
  }

  @Override
  public boolean send(ByteBuffer data, long presentationMicros, FrameType type) {
    requireNonNull(type, "type");
    return guard.offer(track, now -> track.send(data, presentationMicros, type, now));
  }

  @Override
  public boolean forward(ReceivedFrame frame) {
    if (!(frame instanceof ArrivedFrame arrived)) {
      throw new IllegalArgumentException("only a frame that a session received can be forwarded");
    }
    return guard.offer(track, now -> track.forward(arrived, now));
  }

  @Override
  public void setPaused(boolean paused) {
    guard.run(now -> track.setPaused(paused));
  }

  @Override
  public long targetBitsPerSecond() {
    return guard.call(now -> track.targetBitsPerSecond());
  }

  @Override
  public void setRateRange(long minBitsPerSecond, long maxBitsPerSecond) {
    guard.run(
        now -> guard.protocol.publisher.setRateRange(track, minBitsPerSecond, maxBitsPerSecond));
  }

  @Override
  public TrackStats stats() {
    return guard.call(now -> track.stats());
  }

  @Override
  public void close() {
    guard.run(now -> guard.protocol.publisher.close(track, now));
  }

  @Override
  public String toString() {
    return track.spec.toString();
  }
}
