package dev.punctual.media;

/** Steers the encoder of one outgoing track. */
@FunctionalInterface
public interface EncoderListener {
  /**
   * The track's share of the connection changed. It lies in the track's range, or is zero while
   * video is paused for lack of rate: stop encoding until the next call. Audio is never paused.
   */
  void onTargetRate(long bitsPerSecond);

  /**
   * Make the next video frame a key frame; if the picture stands still, encode it again now. The
   * request is repeated until one is sent, with at least twice the track's deadline (from 200 ms to
   * 1 s) between calls.
   */
  default void onKeyFrameRequest() {}
}
