package dev.punctual.internal.media;

import java.util.concurrent.Future;

/** A session's only source of time, so that tests can run it in virtual time. */
public interface AlarmClock {
  /** A time that never comes. */
  long NEVER = Long.MAX_VALUE;

  /** Monotonic time, from zero or later. */
  long nowMicros();

  /** Runs the task at that time or soon after, but never within this call. */
  Future<?> schedule(Runnable task, long atMicros);
}
