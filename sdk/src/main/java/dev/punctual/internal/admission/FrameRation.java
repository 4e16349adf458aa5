package dev.punctual.internal.admission;

/**
 * Decides whether a server that has fallen behind reads a connection's packet. A packet of tiny
 * frames takes many times as long as one of media, so its sender is the one to lose the next few.
 */
public final class FrameRation {
  /** The loop is behind when packets have waited this long. */
  static final long BEHIND_MICROS = 10_000;

  // A packet of blocks with ten bytes each is within this.
  private static final int FREE_FRAMES = 8;
  private static final int BYTES_PER_FREE_FRAME = 16;

  private static final long REST_PER_FRAME_MICROS = 1_000;
  private static final long LONGEST_REST_MICROS = 200_000;

  private long restUntilMicros = Long.MIN_VALUE;

  public boolean admits(long arrivalMicros, long nowMicros) {
    return nowMicros >= restUntilMicros || nowMicros - arrivalMicros < BEHIND_MICROS;
  }

  public void onPacket(int frames, int sizeBytes, long nowMicros) {
    int excessFrames = frames - FREE_FRAMES - sizeBytes / BYTES_PER_FREE_FRAME;
    if (excessFrames > 0) {
      restUntilMicros =
          nowMicros + Math.min(excessFrames * REST_PER_FRAME_MICROS, LONGEST_REST_MICROS);
    }
  }
}
