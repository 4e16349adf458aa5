package dev.punctual.relay.internal;

import dev.punctual.internal.media.AlarmClock;
import java.util.concurrent.Executor;

/**
 * A relay's only source of time and threads, so that it can run in virtual time. No executor runs a
 * task within the call, and each may refuse one.
 *
 * @param authorizing for the application's authorizer, which may be slow
 * @param reporting for the application's listener, one task at a time
 * @param closing for closing connections, which waits
 */
public record Scheduling(
    AlarmClock clock, Executor authorizing, Executor reporting, Executor closing) {}
