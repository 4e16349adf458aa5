package dev.punctual.rooms;

import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.DISCARDABLE;
import static dev.punctual.media.FrameType.KEY;

import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.testing.internal.VirtualTime;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * An encoder that follows its rate. Each frame holds its layer's mark, its own number and that of
 * the frame that it needs, so that a {@link Sink} can tell whether it could be decoded.
 */
final class ModelCamera implements EncoderListener {
  static final int HEADER_BYTES = 9;

  final List<Double> keyFrameSeconds = new ArrayList<>();
  final byte mark;
  OutgoingTrack track;
  long bitsPerSecond;
  int encoded;

  /** Whether every other frame is discardable. */
  boolean layered = true;

  /** If set, the rate that it runs at whatever it is told. */
  long stubbornBitsPerSecond;

  private int reference = -1;
  private boolean keyFrameWanted;

  ModelCamera(int mark) {
    this.mark = (byte) mark;
  }

  ModelCamera start(VirtualTime time, int framesPerSecond, OutgoingTrack published) {
    track = published;
    time.every(framesPerSecond, micros -> encode(micros, framesPerSecond));
    return this;
  }

  @Override
  public void onTargetRate(long rate) {
    bitsPerSecond = rate;
  }

  @Override
  public void onKeyFrameRequest() {
    keyFrameWanted = true;
  }

  private void encode(long micros, int framesPerSecond) {
    if (bitsPerSecond == 0) {
      return;
    }
    FrameType type = keyFrameWanted ? KEY : layered && encoded % 2 == 0 ? DISCARDABLE : DELTA;
    if (keyFrameWanted) {
      keyFrameSeconds.add(micros / 1e6);
      keyFrameWanted = false;
    }
    int thirds =
        switch (type) {
          case KEY -> 12;
          case DELTA -> layered ? 4 : 3;
          case DISCARDABLE -> 2;
        };
    long rate = stubbornBitsPerSecond > 0 ? stubbornBitsPerSecond : bitsPerSecond;
    int sizeBytes = (int) Math.max(HEADER_BYTES, rate / 8 / framesPerSecond * thirds / 3);
    ByteBuffer frame = ByteBuffer.allocate(sizeBytes).put(mark).putInt(encoded).putInt(reference);
    reference = type == DISCARDABLE ? reference : encoded;
    encoded++;
    track.send(frame.clear(), micros, type);
  }
}
