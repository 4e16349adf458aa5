package dev.punctual.rooms;

import dev.punctual.media.FrameListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.testing.internal.VirtualTime;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Notes the frames of one track, and fails on a {@link ModelCamera}'s that cannot be decoded. */
final class Sink implements FrameListener {
  /** A frame that came. The mark is its first byte. */
  record Got(double second, int mark, FrameType type, Duration timeLeft) {}

  final List<Got> frames = new ArrayList<>();
  Runnable whenEnded = () -> {};
  boolean ended;
  boolean checksReferences = true;
  private final VirtualTime time;
  private long reference = -1;

  Sink(VirtualTime time) {
    this.time = time;
  }

  @Override
  public void onFrame(ReceivedFrame frame) {
    if (ended) {
      throw new AssertionError("a frame came after the track's end");
    }
    ByteBuffer data = ByteBuffer.wrap(frame.data());
    int mark = data.get();
    if (checksReferences && data.capacity() >= ModelCamera.HEADER_BYTES) {
      long own = (long) mark << 32 | data.getInt();
      if (frame.type() != FrameType.KEY && ((long) mark << 32 | data.getInt()) != reference) {
        throw new AssertionError("a frame came without the one that it needs");
      }
      reference = frame.type() == FrameType.DISCARDABLE ? reference : own;
    }
    frames.add(
        new Got(
            time.nowMicros() / 1e6, mark, frame.type(), frame.timeLeft().orElse(Duration.ZERO)));
  }

  @Override
  public void onEnded() {
    if (ended) {
      throw new AssertionError("a track ended twice");
    }
    ended = true;
    whenEnded.run();
  }

  List<Got> between(double fromSecond, double toSecond) {
    return frames.stream()
        .filter(got -> got.second >= fromSecond && got.second < toSecond)
        .toList();
  }

  /** The marks of the frames in a span. */
  List<Integer> marks(double fromSecond, double toSecond) {
    return between(fromSecond, toSecond).stream().map(Got::mark).toList();
  }
}
