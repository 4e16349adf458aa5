package dev.punctual.rooms;

import dev.punctual.media.EncoderListener;
import dev.punctual.media.OutgoingTrack;

/**
 * This participant's audio or video. Any thread may call it, and no call waits.
 *
 * <p>{@code send} returns false while the track is muted, the room is not connected, or nobody
 * needs this layer of a video. A video's encoder then hears {@code onTargetRate(0)}, and should
 * encode nothing until it hears a rate. Audio's encoder never hears zero.
 */
public interface LocalTrack extends OutgoingTrack {
  /** The most layers of a video, the track itself included. */
  int MAX_LAYERS = 3;

  /** Stops or resumes the track and its layers. The other tracks get its rate at once. */
  void setMuted(boolean muted);

  /** See {@link #setMuted}. */
  boolean isMuted();

  /**
   * Says how loud the audio is now, which decides who counts as speaking and whom a large room
   * hears. Call it with each frame. A level of 0.01 or more is speech; give 0 for what your own
   * detector takes for noise.
   *
   * @param level the root mean square of the samples, from 0 to 1 at full scale
   * @throws IllegalArgumentException if it is out of range, or the track is not audio
   */
  void setLevel(double level);

  /**
   * Adds a smaller copy of a video, for those who show it small or have a slow link. Send it the
   * same pictures with the same times, from an encoder of its own. Put the decoder's parameters in
   * each key frame, since a viewer may change layers at any.
   *
   * @param maxBitsPerSecond its highest rate. Its lowest is a quarter of that, but 30 kbit/s at
   *     least.
   * @return the layer, which ends with this track or when it is closed
   * @throws IllegalArgumentException unless the track is video, and the size is below that of each
   *     layer so far
   * @throws IllegalStateException if it has {@link #MAX_LAYERS}
   */
  OutgoingTrack addLayer(int width, int height, long maxBitsPerSecond, EncoderListener encoder);
}
