package dev.punctual.media;

import java.nio.ByteBuffer;

/** A track that this end publishes. Any thread may call it, and no call waits. */
public interface OutgoingTrack extends AutoCloseable {
  /** The track as it was announced. */
  TrackSpec spec();

  /**
   * Copies the buffer's remaining bytes and sends them as the next frame. The buffer's position
   * does not move. Offer every frame that the encoder makes, in decoding order.
   *
   * @param presentationMicros when it was captured, on a clock that all tracks of its source share
   * @return false if the frame will not be sent: it needs a frame that was lost, video is paused, a
   *     buffer is full, or the track or connection is not open. Audio and video recover by
   *     themselves; a data message may be offered again. Data is taken before the connection opens.
   * @throws IllegalArgumentException if the frame does not fit in a block, its time is beyond
   *     2<sup>60</sup> either way, or the track is not video and the type is not {@code KEY}
   */
  boolean send(ByteBuffer data, long presentationMicros, FrameType type);

  /** Sends an audio frame or a data message; see {@link #send(ByteBuffer, long, FrameType)}. */
  default boolean send(byte[] data, long presentationMicros) {
    if (spec().kind() == TrackKind.VIDEO) {
      throw new IllegalArgumentException("a video frame needs a FrameType");
    }
    return send(ByteBuffer.wrap(data), presentationMicros, FrameType.KEY);
  }

  /**
   * Passes on a frame from another session, with its time, its place in the order and what is left
   * of its deadline, to which a large video frame's time on this hop is added. Video may change to
   * another incoming track at one of that track's key frames.
   *
   * @return false if the frame will not be sent, as for {@code send}, or has no time left
   * @throws IllegalArgumentException if the frame is from another kind of track
   * @see Playout#forwarding
   */
  boolean forward(ReceivedFrame frame);

  /**
   * Stops or restarts an audio or video track, as for a mute. While it is paused the other tracks
   * have its rate, and its frames are refused without counting as lost. A video encoder is told a
   * rate of zero, and is asked for a key frame when the pause ends.
   *
   * @throws IllegalStateException on a data track
   */
  default void setPaused(boolean paused) {
    throw new UnsupportedOperationException("this track cannot be paused");
  }

  /** The rate that the encoder was last told; zero before that, and while video is paused. */
  long targetBitsPerSecond();

  /** Changes the range that the track's share moves in; see {@link TrackSpec#withRateRange}. */
  void setRateRange(long minBitsPerSecond, long maxBitsPerSecond);

  /** The totals of the frames that have had their outcome. */
  TrackStats stats();

  /** Ends the track. Frames already sent still arrive. Closing twice does nothing. */
  @Override
  void close();
}
