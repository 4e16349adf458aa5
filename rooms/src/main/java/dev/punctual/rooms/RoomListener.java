package dev.punctual.rooms;

import dev.punctual.media.FrameListener;
import java.util.List;

/**
 * Hears what happens in a room.
 *
 * <p>A room calls this, its tracks' frame listeners and its encoder listeners one at a time and in
 * order, on threads that it shares, and never from inside a call of the application's. They may
 * call back into the room. Keep them quick: decode video elsewhere. One that throws is logged.
 */
@FunctionalInterface
public interface RoomListener {
  /** The relay let this participant in. Those who are already there are reported next. */
  default void onJoined(Room room) {}

  /** Someone is in the room. Its tracks are reported next. */
  default void onParticipantJoined(Participant participant) {}

  /** Someone changed its {@link Participant#metadata}. */
  default void onMetadataChanged(Participant participant) {}

  /** Someone left, or this participant did. Each of its tracks has ended. */
  default void onParticipantLeft(Participant participant) {}

  /**
   * Someone published a track. Nothing of it is sent before this returns, so unsubscribing or
   * hiding it here costs nothing.
   *
   * @return what gets the track's frames, across mutes and reconnections, until {@link
   *     FrameListener#onEnded}; {@code frame -> {}} ignores them
   */
  FrameListener onTrack(RemoteTrack track);

  /** {@link RemoteTrack#isMuted} or {@link RemoteTrack#isReceiving} changed. */
  default void onTrackChanged(RemoteTrack track) {}

  /** {@link Room#activeSpeakers} changed. */
  default void onActiveSpeakers(List<Participant> speakers) {}

  /** A message came. The array is the application's to keep. */
  default void onMessage(Participant sender, byte[] message) {}

  /**
   * What this participant sends is discarded: it has another key, or only one of the two has a key.
   * Reported once for each participant.
   */
  default void onDecryptionFailed(Participant participant) {}

  /** The connection was lost. Participants and tracks stay, and frames are not sent meanwhile. */
  default void onReconnecting(RoomException cause) {}

  /** The call goes on. What changed meanwhile is reported next. */
  default void onReconnected() {}

  /** The room could not be joined, or was lost for good. {@link #onClosed} follows. */
  default void onFailed(RoomException cause) {}

  /** The room is over, and every participant has been reported gone. This is the last call. */
  default void onClosed() {}
}
