package dev.punctual.internal.media;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Virtual time. */
final class ManualTimer implements AlarmClock {
  private record Due(long atMicros, long serial, Runnable task) {}

  private final PriorityQueue<Due> queue =
      new PriorityQueue<>(Comparator.comparingLong(Due::atMicros).thenComparingLong(Due::serial));
  private long nowMicros;
  private long serial;

  @Override
  public long nowMicros() {
    return nowMicros;
  }

  @Override
  public Future<?> schedule(Runnable task, long atMicros) {
    FutureTask<Void> future = new FutureTask<>(() -> null);
    at(
        atMicros,
        () -> {
          if (!future.isCancelled()) {
            task.run();
          }
        });
    return future;
  }

  void at(long atMicros, Runnable task) {
    queue.add(new Due(Math.max(atMicros, nowMicros), serial++, task));
  }

  void advanceMillis(long millis) {
    long endMicros = nowMicros + millis * 1000;
    for (int atThisInstant = 0; !queue.isEmpty() && queue.peek().atMicros <= endMicros; ) {
      Due next = queue.remove();
      atThisInstant = next.atMicros == nowMicros ? atThisInstant + 1 : 0;
      assertThat(atThisInstant).as("tasks at one instant").isLessThan(100_000);
      nowMicros = next.atMicros;
      next.task.run();
    }
    nowMicros = endMicros;
  }
}
