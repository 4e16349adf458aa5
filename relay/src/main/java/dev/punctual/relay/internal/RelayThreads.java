package dev.punctual.relay.internal;

import dev.punctual.internal.media.SharedAlarmClock;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads of a real relay. Frames use none of them, and they end when idle. */
public final class RelayThreads {
  private static final int MAX_WAITING_TASKS = 16_384;
  private static final long IDLE_SECONDS = 5;

  private final ExecutorService authorizing = pool("authorizer", 8, MAX_WAITING_TASKS);
  private final ExecutorService reporting = pool("listener", 1, MAX_WAITING_TASKS);
  private final ExecutorService closing = pool("closer", 8, MAX_WAITING_TASKS);

  /** It must never drop a timer. Each connection adds one task at most. */
  private final ExecutorService directory = pool("directory", 1, Integer.MAX_VALUE);

  private static ExecutorService pool(String name, int threads, int maxWaitingTasks) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(maxWaitingTasks),
            task -> {
              Thread thread = new Thread(task, "punctual-relay-" + name);
              thread.setDaemon(true);
              return thread;
            });
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  public Scheduling scheduling() {
    return new Scheduling(SharedAlarmClock.INSTANCE, authorizing, reporting, closing);
  }

  /** The one thread that waits for a fleet's directory. */
  public Executor directory() {
    return directory;
  }

  /** Gives the last reports and closes a second to finish. */
  public void close() {
    authorizing.shutdownNow();
    directory.shutdown();
    try {
      for (ExecutorService pool : List.of(reporting, closing)) {
        pool.shutdown();
        boolean unused = pool.awaitTermination(500, TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      closing.shutdown();
      Thread.currentThread().interrupt();
    }
  }
}
