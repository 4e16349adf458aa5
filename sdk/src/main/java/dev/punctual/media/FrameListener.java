package dev.punctual.media;

/** Gets one incoming track's frames. */
@FunctionalInterface
public interface FrameListener {
  /**
   * A frame is due. Frames come in order and can be decoded: video starts, and goes on after a
   * loss, with a key frame. What is over half a second past its deadline is left out. A data track
   * delivers every message, without waiting for playout.
   */
  void onFrame(ReceivedFrame frame);

  /**
   * There is nothing to play for this long. Conceal it: fill in audio, or hold the picture.
   *
   * <p>With a playout buffer, audio hears of a gap as it happens, one frame's length at a time and
   * for up to 200 ms. Otherwise a gap is reported just before the frame that ends it, as a second
   * at most.
   */
  default void onGap(long durationMicros) {}

  /** The peer closed the track, or the session is over. This is the last call. */
  default void onEnded() {}
}
