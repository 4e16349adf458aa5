package dev.punctual.internal.media;

/**
 * The extra time that a video track's large frames need: key frames, and the likes of a new slide.
 * Held to the plain deadline on a slow link, such a frame or those behind it would be dropped, and
 * each drop would ask for a key frame that is no smaller.
 */
final class Bursts {
  private static final double RECENT_MICROS = 1_000_000;
  private static final long USUAL_LIMIT_MICROS = 1_000_000;
  private static final long HIGHEST_LIMIT_MICROS = 10_000_000;

  private double recentBytes;
  private long lastFrameMicros;
  private long clearsAtMicros;

  /** When the newest frame that has reached the peer was sent. */
  private long shownMicros = -HIGHEST_LIMIT_MICROS;

  /** Counts a frame; true if it is over a quarter of all that the track sent in the last second. */
  boolean onFrame(int sizeBytes, boolean key, long bitsPerSecond, long nowMicros) {
    recentBytes *= Math.exp((lastFrameMicros - nowMicros) / RECENT_MICROS);
    boolean outsized = 4.0 * sizeBytes > recentBytes;
    recentBytes += sizeBytes;
    lastFrameMicros = nowMicros;
    if (outsized || key) {
      // However late it is, a frame is an improvement on a picture that is older still.
      long limitMicros =
          Math.max(USUAL_LIMIT_MICROS, Math.min(nowMicros - shownMicros, HIGHEST_LIMIT_MICROS));
      long aheadMicros = outsized ? allowanceMicros(nowMicros) : 0;
      long takesMicros = aheadMicros + sizeBytes * 8_000_000L / bitsPerSecond;
      clearsAtMicros = Math.max(clearsAtMicros, nowMicros + Math.min(takesMicros, limitMicros));
    }
    return outsized;
  }

  /** What to add to the deadline of a frame that is sent now. */
  long allowanceMicros(long nowMicros) {
    return Math.max(0, clearsAtMicros - nowMicros);
  }

  void onDelivered(long sentAtMicros) {
    shownMicros = Math.max(shownMicros, sentAtMicros);
  }

  /** Nothing waits to be sent any more. */
  void clear() {
    clearsAtMicros = 0;
  }
}
