package dev.punctual.media;

import java.time.Duration;

/** A track that the peer publishes. Any thread may call it. */
public interface IncomingTrack {
  /** The track as the peer announced it. Its names are the peer's text. */
  TrackSpec spec();

  /**
   * Asks the peer's video encoder for a key frame, as a decoder that failed or restarted must.
   * Losses on the way need no call. Requests that come close together are sent as one.
   */
  void requestKeyFrame();

  /**
   * Asks the peer to keep this audio or video track's share at or under a rate, though never under
   * the track's own minimum. {@link Long#MAX_VALUE} lifts the limit. A peer of release 0.1.0
   * ignores it.
   *
   * @throws IllegalArgumentException if the rate is negative
   */
  default void limitRate(long bitsPerSecond) {}

  /** How long the playout buffer now holds this track's quickest frames. */
  Duration playoutDelay();

  /** The totals so far. */
  TrackStats stats();
}
