package dev.punctual.media;

import dev.punctual.CloseReason;

/** Hears of a session's start, of the peer's tracks, and of its end. */
@FunctionalInterface
public interface MediaListener {
  /** The connection is open. This is the first call. */
  default void onOpen(MediaSession session) {}

  /**
   * The peer announced a track.
   *
   * @return what gets the track's frames; {@code frame -> {}} ignores them
   */
  FrameListener onTrack(IncomingTrack track);

  /**
   * The client could not connect. The session has not started, and may be given to {@code connect}
   * again. By default this calls {@link #onClosed}; override it to tell the two apart.
   */
  default void onConnectFailed(CloseReason reason) {
    onClosed(reason);
  }

  /** The session is over, and each of the peer's tracks has ended. This is the last call. */
  default void onClosed(CloseReason reason) {}
}
