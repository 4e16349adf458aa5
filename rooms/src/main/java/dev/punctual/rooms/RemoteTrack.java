package dev.punctual.rooms;

import dev.punctual.media.IncomingTrack;

/**
 * Another participant's audio or video. Any thread may call it.
 *
 * <p>Left alone, a track comes while its participant is among the loudest: 6 for audio and 16 for
 * video, so in a small room that is always. {@link #subscribe} and {@link #setShownSize} ask for it
 * whoever speaks. Video starts, resumes and changes its size at a key frame.
 */
public interface RemoteTrack extends IncomingTrack {
  /** Who publishes it. */
  Participant participant();

  /** True while its publisher has muted it. */
  boolean isMuted();

  /**
   * True while the relay passes on whatever frames its publisher sends. False if it is muted, not
   * subscribed to, hidden, not among the loudest, or paused for lack of rate: show a placeholder.
   */
  boolean isReceiving();

  /** Asks for the track, whoever speaks. */
  void subscribe();

  /** Stops the track's frames until {@link #subscribe}. The track itself goes on. */
  void unsubscribe();

  /**
   * Says how large the video is shown, in pixels, and so gets the smallest layer that fills that
   * box. A size of zero hides it: nothing is sent until it is shown again.
   *
   * @throws IllegalArgumentException if a side is negative, or the track is not video
   */
  void setShownSize(int width, int height);
}
