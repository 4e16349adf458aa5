package dev.punctual.android.internal.call;

import dev.punctual.android.internal.video.VideoPlayer;
import dev.punctual.media.TrackKind;
import dev.punctual.rooms.Participant;
import org.jspecify.annotations.Nullable;

/** One place on the screen: a participant's video, or just its name if it sends none. */
public record Tile(Participant participant, @Nullable VideoPlayer player) {
  public boolean isMuted() {
    return participant.tracks().stream()
        .noneMatch(track -> track.spec().kind() == TrackKind.AUDIO && !track.isMuted());
  }
}
