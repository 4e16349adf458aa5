package dev.punctual.relay.internal;

import dev.punctual.internal.media.SharedAlarmClock;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads of a real relay. Frames use none of them, and they end when idle. */
public final class RelayThreads {
  private static final int MAX_WAITING_TASKS = 16_384;
  private static final long IDLE_SECONDS = 5;

  private final ExecutorService authorizing = pool("authorizer", 8);
  private final ExecutorService reporting = pool("listener", 1);
  private final ExecutorService closing = pool("closer", 8);

  private static ExecutorService pool(String name, int threads) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(MAX_WAITING_TASKS),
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

  /** Gives the last reports and closes a second to finish. */
  public void close() {
    authorizing.shutdownNow();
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
