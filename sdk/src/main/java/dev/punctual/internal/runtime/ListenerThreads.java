package dev.punctual.internal.runtime;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The SDK's own threads for listeners: a few, and more in place of those that are blocked. Each
 * connection has at most one task, so the connections bound the threads.
 */
final class ListenerThreads {
  static final int USUAL_THREADS = 8;

  private static final long IDLE_THREAD_SECONDS = 10;
  private static final long LOOK_NANOS = MILLISECONDS.toNanos(5);
  private static final int CALM_LOOKS = 200;

  /** A thread that reads a socket or a file looks like one that only waits for a core. */
  private static final long RUNNING_COUNTS_AS_BLOCKED_NANOS = MILLISECONDS.toNanos(100);

  private static final class Worker extends Thread {
    volatile boolean busy;
    volatile long busySinceNanos;

    Worker(Runnable work, String name) {
      super(work, name);
    }

    boolean isBlocked(long nowNanos) {
      return busy
          && nowNanos - busySinceNanos
              >= (getState() == State.RUNNABLE ? RUNNING_COUNTS_AS_BLOCKED_NANOS : LOOK_NANOS);
    }
  }

  private final String name;
  private final ThreadPoolExecutor pool;
  private final Set<Worker> threads = ConcurrentHashMap.newKeySet();
  private final AtomicInteger unfinishedTasks = new AtomicInteger();
  private final AtomicBoolean watched = new AtomicBoolean();

  ListenerThreads(String name) {
    this.name = name;
    pool =
        new ThreadPoolExecutor(
            USUAL_THREADS,
            USUAL_THREADS,
            IDLE_THREAD_SECONDS,
            SECONDS,
            new LinkedBlockingQueue<>(),
            this::newThread) {
          @Override
          protected void beforeExecute(Thread thread, Runnable task) {
            ((Worker) thread).busySinceNanos = System.nanoTime();
            ((Worker) thread).busy = true;
          }

          @Override
          protected void afterExecute(Runnable task, Throwable failure) {
            ((Worker) Thread.currentThread()).busy = false;
            unfinishedTasks.decrementAndGet();
          }
        };
    pool.allowCoreThreadTimeOut(true);
  }

  /** Returns false if the threads have been shut down, or there is none and none can start. */
  boolean submit(Runnable task) {
    boolean crowded = unfinishedTasks.incrementAndGet() > USUAL_THREADS;
    boolean taken = false;
    try {
      pool.execute(task);
      taken = true;
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      taken = !pool.isShutdown() && pool.getPoolSize() > 0 && pool.getQueue().offer(task);
    } finally {
      if (!taken) {
        unfinishedTasks.decrementAndGet();
      }
    }
    if (crowded && !watched.getAndSet(true)) {
      startWatching();
    }
    return taken;
  }

  /** Lets the threads end once they have run the tasks that they were given. */
  void shutdown() {
    pool.shutdown();
  }

  Set<? extends Thread> threads() {
    return threads;
  }

  private void startWatching() {
    try {
      newThread(this::watch).start();
    } catch (OutOfMemoryError noThread) {
      watched.set(false);
    }
  }

  /** Runs while tasks may have to wait, since nothing else would notice that all are blocked. */
  private void watch() {
    do {
      for (int calmLooks = 0; calmLooks < CALM_LOOKS && !pool.isTerminated(); calmLooks++) {
        LockSupport.parkNanos(LOOK_NANOS);
        Thread.interrupted(); // One meant for the listeners would turn parking into spinning.
        fitToBlockedThreads();
        if (unfinishedTasks.get() > USUAL_THREADS) {
          calmLooks = 0;
        }
      }
      resize(USUAL_THREADS);
      watched.set(false);
    } while (unfinishedTasks.get() > USUAL_THREADS
        && !pool.isTerminated()
        && !watched.getAndSet(true));
  }

  /** Two for each, so that a crowd of blocked listeners is passed in a few looks. */
  private void fitToBlockedThreads() {
    long nowNanos = System.nanoTime();
    int blocked = 0;
    for (Worker thread : threads) {
      blocked += thread.isBlocked(nowNanos) ? 1 : 0;
    }
    int wanted = Math.min(2 * blocked, unfinishedTasks.get()) + USUAL_THREADS;
    resize(Math.max(wanted, pool.getCorePoolSize() - 1));
  }

  private void resize(int size) {
    try {
      if (size > pool.getCorePoolSize()) {
        pool.setMaximumPoolSize(size);
        pool.setCorePoolSize(size);
      } else if (size < pool.getCorePoolSize()) {
        pool.setCorePoolSize(size);
        pool.setMaximumPoolSize(size);
      }
    } catch (OutOfMemoryError noThread) {
      // The tasks wait for the threads that there are.
    }
  }

  private Thread newThread(Runnable work) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Worker thread = new Worker(work, name);
    threads.add(thread);
    thread.setDaemon(true);
    return thread;
  }
}
