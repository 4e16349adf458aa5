package dev.punctual.internal.socket;

import java.net.InetSocketAddress;

/** The two ends of a network path. An answer must leave from the address that was called. */
public record FourTuple(InetSocketAddress local, InetSocketAddress remote) {}
