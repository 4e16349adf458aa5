package dev.punctual.desktop.internal.call;

import dev.punctual.desktop.internal.codec.Picture;
import java.util.List;

/**
 * Somewhere that the other participants end up: a window, a speaker or a file. Pictures come on the
 * decoders' threads, and all else on the room's. Times are on this end's clock.
 */
interface Output {
  /** A participant's first audio or video track is about to be reported. */
  default void onArrived(Remote remote) {}

  /** One of a participant's tracks began, ended, or was muted or unmuted. */
  default void onChanged(Remote remote) {}

  default void onPicture(Remote.Video video, Picture picture, long timeMicros) {}

  /** An Opus frame as it came. */
  default void onAudioFrame(Remote remote, byte[] frame, long timeMicros) {}

  /** The next stretch of a participant's sound, whether decoded or concealed. */
  default void onSound(Remote remote, short[] samples) {}

  /** Who is speaking now, which may include this participant. */
  default void onSpeakers(List<String> names) {}

  /** The participant's tracks have ended. A few of its pictures may still follow. */
  default void onLeft(Remote remote) {}
}
