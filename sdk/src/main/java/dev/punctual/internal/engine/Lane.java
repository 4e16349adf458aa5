package dev.punctual.internal.engine;

import dev.punctual.internal.engine.path.PathState;

/** One path, with the parts of the engine that work on it. */
record Lane(
    PathState path, Transport transport, Liveness liveness, PacketFates fates, Outgoing outgoing) {}
