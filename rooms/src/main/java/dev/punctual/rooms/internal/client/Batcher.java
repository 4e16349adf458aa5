package dev.punctual.rooms.internal.client;

import java.util.concurrent.Future;

/** Runs a task soon after it is asked for, once for many requests, and not too often. */
final class Batcher {
  private static final long INTERVAL_MICROS = 50_000;

  private final RoomGuard guard;
  private final Runnable task;
  private long allowedAtMicros;
  private boolean pending;

  Batcher(RoomGuard guard, Runnable task) {
    this.guard = guard;
    this.task = task;
  }

  void request() {
    if (!pending) {
      pending = true;
      Future<?> unused = guard.after(Math.max(0, allowedAtMicros - guard.nowMicros()), this::flush);
    }
  }

  /** Runs the task now if it has been asked for. */
  void flush() {
    if (pending) {
      pending = false;
      allowedAtMicros = guard.nowMicros() + INTERVAL_MICROS;
      task.run();
    }
  }
}
