package dev.punctual.internal.media;

/** Bounds what a peer can make a session hold. */
final class FrameBudget {
  /** The most bytes of audio and video that wait to be decodable or due. */
  static final int MAX_BYTES = 16 << 20;

  private static final int MAX_FRAMES = 8192;

  /** About what a held frame takes beside its bytes. */
  private static final int RECORD_BYTES = 256;

  private final int maxFrames;
  private final long maxBytes;
  private int frames;
  private long bytes;

  private FrameBudget(int maxFrames, long maxBytes) {
    this.maxFrames = maxFrames;
    this.maxBytes = maxBytes;
  }

  /** For audio and video, which are discarded past it. */
  static FrameBudget forMedia() {
    return new FrameBudget(MAX_FRAMES, MAX_BYTES);
  }

  /** For reliable messages. A peer that keeps to its {@link Outbox} window never passes it. */
  static FrameBudget forMessages() {
    return new FrameBudget(2 * Outbox.WINDOW_MESSAGES, 2L * Outbox.WINDOW_BYTES);
  }

  long heldBytes() {
    return bytes + (long) RECORD_BYTES * frames;
  }

  boolean tryTake(int sizeBytes) {
    if (frames == maxFrames || bytes + sizeBytes > maxBytes) {
      return false;
    }
    frames++;
    bytes += sizeBytes;
    return true;
  }

  void take(int sizeBytes) throws BrokenPeer {
    if (!tryTake(sizeBytes)) {
      throw new BrokenPeer("too many reliable messages are waiting for an earlier one");
    }
  }

  void release(int sizeBytes) {
    frames--;
    bytes -= sizeBytes;
  }
}
