package dev.punctual.internal.admission;

/** The most connections, handshakes included, and the most handshakes. */
public record Limits(int maxConnections, int maxHandshakes) {}
