package dev.punctual.desktop.internal.play;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** A thread that runs a task at a steady rate. Beats that it is far too late for are skipped. */
public final class Metronome implements AutoCloseable {
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private final Thread thread;
  private volatile boolean running = true;

  /**
   * Starts beating.
   *
   * @param startNanos time zero, by {@link System#nanoTime}
   * @param catchUpBeats how many late beats are still run
   * @param task gets each beat's time in microseconds
   * @param onFailure gets what the task threw, which ends the beats
   */
  public Metronome(
      String name,
      long startNanos,
      int beatsPerSecond,
      int catchUpBeats,
      LongConsumer task,
      Consumer<RuntimeException> onFailure) {
    thread =
        new Thread(
            () -> {
              try {
                beat(startNanos, beatsPerSecond, catchUpBeats, task);
              } catch (RuntimeException e) {
                onFailure.accept(e);
              } finally {
                ended.complete(true);
              }
            },
            name);
    thread.setDaemon(true);
    thread.start();
  }

  private void beat(long startNanos, int beatsPerSecond, int catchUpBeats, LongConsumer task) {
    long beat = 0;
    while (running) {
      long nowMicros = (System.nanoTime() - startNanos) / 1000;
      beat = Math.max(beat, nowMicros * beatsPerSecond / 1_000_000 - catchUpBeats);
      long dueMicros = beat * 1_000_000 / beatsPerSecond;
      if (nowMicros < dueMicros) {
        LockSupport.parkNanos((dueMicros - nowMicros) * 1000);
      } else {
        task.accept(dueMicros);
        beat++;
      }
    }
  }

  /** Returns once the task has run for the last time, so that what it uses can be freed. */
  @Override
  public void close() {
    running = false;
    LockSupport.unpark(thread);
    ended.join();
  }
}
