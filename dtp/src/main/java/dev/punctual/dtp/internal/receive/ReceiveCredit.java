package dev.punctual.dtp.internal.receive;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FLOW_CONTROL_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.frame.StreamFrames;
import java.nio.ByteBuffer;

/** The streams and bytes that this end allows. They come back as the application takes blocks. */
final class ReceiveCredit {
  /** More is granted once this fraction of a window is free: a largest block then always fits. */
  private static final int GRANT_DIVISOR = 8;

  private static final int SHRUNK_STREAMS_DIVISOR = 16;

  private final long fullWindowBytes;
  private final long fullWindowStreams;
  private final long shrunkWindowBytes;
  private long windowBytes;
  private long windowStreams;
  private long chargedBytes;
  private long freedBytes;
  private long freedStreams;
  private long limitBytes;
  private long limitStreams;
  private boolean grantLost;

  ReceiveCredit(long windowBytes, long windowStreams, int maxBlockBytes) {
    fullWindowBytes = windowBytes;
    fullWindowStreams = windowStreams;
    // A largest block, and what may be free but not yet granted.
    shrunkWindowBytes = Math.min(windowBytes, maxBlockBytes + maxBlockBytes / 4L);
    this.windowBytes = windowBytes;
    this.windowStreams = windowStreams;
    limitBytes = windowBytes;
    limitStreams = windowStreams;
  }

  long windowBytes() {
    return windowBytes;
  }

  /** Changes the windows for later grants. What was granted cannot be taken back. */
  void setShrunk(boolean shrunk) {
    windowBytes = shrunk ? shrunkWindowBytes : fullWindowBytes;
    windowStreams = shrunk ? fullWindowStreams / SHRUNK_STREAMS_DIVISOR + 1 : fullWindowStreams;
  }

  boolean allowsStream(long blockId) {
    return blockId < limitStreams;
  }

  void charge(long sizeBytes) throws ProtocolViolation {
    chargedBytes += sizeBytes;
    if (chargedBytes > limitBytes) {
      throw new ProtocolViolation(FLOW_CONTROL_ERROR, "data is past the connection's credit");
    }
  }

  void free(int streams, long sizeBytes) {
    freedStreams += streams;
    freedBytes += sizeBytes;
  }

  void onGrantLost() {
    grantLost = true;
  }

  boolean owesGrant() {
    return grantLost
        || freedBytes + windowBytes - limitBytes > windowBytes / GRANT_DIVISOR
        || freedStreams + windowStreams - limitStreams > windowStreams / GRANT_DIVISOR;
  }

  void write(ByteBuffer out, SentFrames sent) {
    if (owesGrant() && out.remaining() >= 2 * StreamFrames.MAX_CONTROL_BYTES) {
      grantLost = false;
      limitBytes = Math.max(limitBytes, freedBytes + windowBytes);
      limitStreams = Math.max(limitStreams, freedStreams + windowStreams);
      StreamFrames.writeLimit(out, StreamFrames.MAX_DATA, limitBytes);
      StreamFrames.writeLimit(out, StreamFrames.MAX_STREAMS_UNI, limitStreams);
      sent.add(SentFrames.Kind.CREDIT, 0, 0, 0);
    }
  }
}
