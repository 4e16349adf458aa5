package dev.punctual.internal.runtime;

import dev.punctual.ConnectionOptions;
import dev.punctual.internal.loop.EventLoop;

/** What all connections of one client or server share. */
public record SharedRuntime(
    ConnectionOptions options,
    EventLoop loop,
    ListenerPool listeners,
    PayloadPool payloads,
    MemoryBudget memory) {}
