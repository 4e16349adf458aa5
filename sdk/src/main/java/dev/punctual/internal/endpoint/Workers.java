package dev.punctual.internal.endpoint;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;

/** Short-lived threads for the steps of connecting that would hold up the loop. */
final class Workers implements Executor {
  private static final long IDLE_SECONDS = 1;
  private static final long END_WAIT_NANOS = 200_000_000;

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final ThreadPoolExecutor pool;

  Workers(String threadName, int maxThreads) {
    pool =
        new ThreadPoolExecutor(
            maxThreads,
            maxThreads,
            IDLE_SECONDS,
            SECONDS,
            new LinkedBlockingQueue<>(),
            task -> newThread(task, threadName));
    pool.allowCoreThreadTimeOut(true);
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
  }

  void shutdown() {
    pool.shutdownNow();
  }

  /** Waits only briefly, since nothing can cut a name's look-up short. */
  void awaitEnd() {
    long deadlineNanos = System.nanoTime() + END_WAIT_NANOS;
    try {
      for (Thread thread : threads) {
        NANOSECONDS.timedJoin(thread, deadlineNanos - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Thread newThread(Runnable task, String name) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }
}
