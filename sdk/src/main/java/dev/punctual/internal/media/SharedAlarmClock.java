package dev.punctual.internal.media;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The real clock, and two threads for all sessions. They end when no session is waiting. */
public final class SharedAlarmClock implements AlarmClock {
  /** The only one. */
  public static final AlarmClock INSTANCE = new SharedAlarmClock();

  private static final int THREADS = 2;
  private static final long IDLE_MILLIS = 250;

  private final long originNanos = System.nanoTime();
  private final ScheduledThreadPoolExecutor executor =
      new ScheduledThreadPoolExecutor(THREADS, SharedAlarmClock::newThread);

  private SharedAlarmClock() {
    executor.setRemoveOnCancelPolicy(true);
    executor.setKeepAliveTime(IDLE_MILLIS, TimeUnit.MILLISECONDS);
    executor.allowCoreThreadTimeOut(true);
  }

  @Override
  public long nowMicros() {
    return (System.nanoTime() - originNanos) / 1000;
  }

  @Override
  public Future<?> schedule(Runnable task, long atMicros) {
    return executor.schedule(task, atMicros - nowMicros(), TimeUnit.MICROSECONDS);
  }

  private static Thread newThread(Runnable task) {
    Thread thread = new Thread(task, "punctual-media-timer");
    thread.setDaemon(true);
    return thread;
  }
}
