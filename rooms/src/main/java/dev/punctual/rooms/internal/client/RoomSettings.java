package dev.punctual.rooms.internal.client;

import dev.punctual.media.Playout;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.sframe.RoomKey;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What a room's builder was told, but for how to reach the relay. */
public record RoomSettings(
    JoinLines lines, String metadata, @Nullable RoomKey key, Playout playout, Duration patience) {
  public static final Duration DEFAULT_PATIENCE = Duration.ofMinutes(2);
}
