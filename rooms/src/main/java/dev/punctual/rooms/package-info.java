/**
 * Calls through a relay: participants, their tracks and their messages. Start at {@link Room}.
 *
 * <p>Applications implement only {@link RoomListener}. The other interfaces are views of a room's
 * state, and later releases may add methods to them.
 */
@NullMarked
package dev.punctual.rooms;

import org.jspecify.annotations.NullMarked;
