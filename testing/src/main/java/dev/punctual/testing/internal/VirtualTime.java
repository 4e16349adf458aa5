package dev.punctual.testing.internal;

import dev.punctual.internal.media.AlarmClock;
import dev.punctual.internal.media.ThreadSafeSession;
import dev.punctual.lab.internal.sim.Timeline;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.LongConsumer;

/** A clock that starts at zero and moves only when the test runs it. */
public class VirtualTime implements AlarmClock {
  /** More tasks at one instant than this means that they are looping. */
  private static final int MAX_TASKS_AT_ONCE = 1_000_000;

  private final Timeline timeline = new Timeline();
  private int pendingAlarms;

  /** A media session that keeps this time. */
  public MediaSession newSession(Playout playout, MediaListener listener) {
    return new ThreadSafeSession(playout, listener, this);
  }

  @Override
  public long nowMicros() {
    return timeline.nowMicros();
  }

  @Override
  public Future<?> schedule(Runnable task, long atMicros) {
    pendingAlarms++;
    FutureTask<Void> future =
        new FutureTask<>(() -> null) {
          @Override
          protected void done() {
            pendingAlarms--;
          }
        };
    at(
        atMicros,
        () -> {
          if (!future.isCancelled()) {
            future.run();
            task.run();
          }
        });
    return future;
  }

  /** How many tasks from {@link #schedule} have neither run nor been cancelled. */
  public int pendingAlarms() {
    return pendingAlarms;
  }

  /** Runs a task at a time; if that has passed, after whatever else is due now. */
  public void at(long atMicros, Runnable task) {
    timeline.at(atMicros, task);
  }

  /** Runs a task this many times a second from now on, and gives it the time. */
  public void every(int perSecond, LongConsumer task) {
    beat(nowMicros(), 0, perSecond, task);
  }

  public void advanceMillis(long millis) {
    runThrough(nowMicros() + millis * 1000);
  }

  public void runUntil(double second) {
    runThrough(Math.round(second * 1e6));
  }

  private void runThrough(long endMicros) {
    for (int atOnce = 0; timeline.nextMicros() <= endMicros; timeline.step(Long.MAX_VALUE)) {
      atOnce = timeline.nextMicros() == nowMicros() ? atOnce + 1 : 0;
      if (atOnce == MAX_TASKS_AT_ONCE) {
        throw new AssertionError("time stands still at " + nowMicros() + " us");
      }
    }
    timeline.step(endMicros);
  }

  private void beat(long startMicros, long beat, int perSecond, LongConsumer task) {
    at(
        startMicros + beat * 1_000_000 / perSecond,
        () -> {
          task.accept(nowMicros());
          beat(startMicros, beat + 1, perSecond, task);
        });
  }
}
