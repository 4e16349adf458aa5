package dev.punctual.relay.internal;

import dev.punctual.relay.Grant;
import dev.punctual.rooms.internal.protocol.RoomLink;
import dev.punctual.rooms.internal.protocol.Signal;
import org.jspecify.annotations.Nullable;

/**
 * A caller whom the authorizer has accepted.
 *
 * @param hello null for a plain caller: one of the first release, which speaks no signals
 */
record Admission(String room, Grant grant, RoomLink link, Signal.@Nullable Hello hello) {}
