/**
 * One connection after its handshake, with no thread, socket or clock.
 *
 * <p>Start at {@link Engine}. A packet from the peer goes through {@code Incoming}, and {@code
 * Outgoing} builds each of ours. Both join a {@code PathState}, which holds all that belongs to one
 * path, to {@code Streams}, which holds the blocks. {@code PacketFates} tells the two what became
 * of each packet. Each path has a {@code Lane} of these parts, and {@code Lanes} gives them their
 * turns.
 */
package dev.punctual.internal.engine;
