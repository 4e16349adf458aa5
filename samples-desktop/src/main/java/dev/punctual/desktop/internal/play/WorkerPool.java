package dev.punctual.desktop.internal.play;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Threads for work that must not hold up a listener. Those who use it bound what they queue. */
public final class WorkerPool implements Executor, AutoCloseable {
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final ThreadPoolExecutor pool;

  public WorkerPool(int threads) {
    pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            new ThreadPoolExecutor.DiscardPolicy()) {
          @Override
          protected void terminated() {
            ended.complete(true);
          }
        };
  }

  /** The threads that {@link VideoPlayer}s decode on. Each player queues at most one task. */
  public static WorkerPool forDecoders() {
    return new WorkerPool(Math.min(4, Runtime.getRuntime().availableProcessors()));
  }

  @Override
  public void execute(Runnable task) {
    pool.execute(task);
  }

  /** Waits for the frames already queued, so that their outputs can be closed safely. */
  @Override
  public void close() {
    pool.shutdown();
    ended.join();
  }
}
