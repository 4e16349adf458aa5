package dev.punctual.rooms.internal.client;

import dev.punctual.internal.media.AlarmClock;
import java.util.ArrayDeque;
import java.util.concurrent.Future;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * All of a room's locking. This object's monitor guards the room's state, and is never held while
 * the application is called. Callbacks run under a second lock, which puts those of successive
 * connections in one order, and makes a slow listener hold back its connection.
 */
final class RoomGuard {
  private static final Logger LOG = new LoggerImpl(RoomGuard.class.getName());

  private final AlarmClock clock;
  private final ReentrantLock callbackLock = new ReentrantLock();
  private final ArrayDeque<Runnable> callbacks = new ArrayDeque<>();

  RoomGuard(AlarmClock clock) {
    this.clock = clock;
  }

  long nowMicros() {
    return clock.nowMicros();
  }

  /** Runs an application's request. The callbacks that it causes are left to the clock's thread. */
  synchronized <T> T call(Supplier<T> request) {
    boolean idle = callbacks.isEmpty();
    T result = request.get();
    if (idle && !callbacks.isEmpty()) {
      Future<?> unused = clock.schedule(this::runCallbacksIfFree, 0);
    }
    return result;
  }

  /** Like {@link #call}, with no result. */
  void run(Runnable request) {
    call(
        () -> {
          request.run();
          return true;
        });
  }

  /** Applies an event from a connection, and runs the callbacks that follow from it. */
  void onEvent(Runnable event) {
    callbackLock.lock();
    try {
      synchronized (this) {
        event.run();
      }
    } finally {
      runCallbacksAndUnlock();
    }
    runCallbacksIfFree();
  }

  /** Applies an event after a delay. Cancelling may come too late, so the event must check. */
  Future<?> after(long delayMicros, Runnable event) {
    return clock.schedule(
        () -> {
          synchronized (this) {
            event.run();
          }
          runCallbacksIfFree();
        },
        nowMicros() + delayMicros);
  }

  static void cancel(@Nullable Future<?> alarm) {
    if (alarm != null) {
      alarm.cancel(false);
    }
  }

  /** Queues a call to the application. */
  synchronized void callBack(Runnable callback) {
    callbacks.add(callback);
  }

  boolean isInCallback() {
    return callbackLock.isHeldByCurrentThread();
  }

  /** The clock serves every room, so it never waits here. The holder looks again as it leaves. */
  private void runCallbacksIfFree() {
    while (!isInCallback() && hasCallbacks() && callbackLock.tryLock()) {
      runCallbacksAndUnlock();
    }
  }

  private void runCallbacksAndUnlock() {
    try {
      Runnable callback;
      while (callbackLock.getHoldCount() == 1 && (callback = nextCallback()) != null) {
        try {
          callback.run();
        } catch (RuntimeException e) {
          LOG.warn("A room's listener threw", e);
        }
      }
    } finally {
      callbackLock.unlock();
    }
  }

  private synchronized boolean hasCallbacks() {
    return !callbacks.isEmpty();
  }

  private synchronized @Nullable Runnable nextCallback() {
    return callbacks.poll();
  }
}
