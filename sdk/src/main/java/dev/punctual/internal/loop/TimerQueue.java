package dev.punctual.internal.loop;

import dev.punctual.dtp.internal.IndexedHeap;
import java.util.ArrayDeque;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** A loop's timers: a heap of those that wait, and a line of those whose turn has come. */
final class TimerQueue {
  private final IndexedHeap<Timer> waiting =
      new IndexedHeap<>(timer -> timer.id, Comparator.comparingLong(timer -> timer.dueMicros));
  private final ArrayDeque<Timer> ready = new ArrayDeque<>();
  private final LoopLoad load;
  private long nextId;
  private long lastCollectMicros;
  long turnStartMicros;

  TimerQueue(LoopLoad load) {
    this.load = load;
  }

  Timer newTimer(Runnable task) {
    return new Timer(this, nextId++, task);
  }

  void schedule(Timer timer, long dueMicros) {
    waiting.remove(timer);
    timer.dueMicros = dueMicros;
    if (dueMicros != Clock.NEVER) {
      waiting.add(timer);
    }
  }

  void makeReady(Timer timer, long sinceMicros) {
    if (!timer.ready) {
      timer.ready = true;
      timer.readyMicros = sinceMicros;
      ready.add(timer);
    }
  }

  /** Lines up the timers that are due, and returns the length of the line. */
  int collectDue(long nowMicros) {
    for (Timer first; (first = waiting.peek()) != null && first.dueMicros <= nowMicros; ) {
      makeReady(first, Math.max(first.dueMicros, lastCollectMicros));
      schedule(first, Clock.NEVER);
    }
    lastCollectMicros = nowMicros;
    return ready.size();
  }

  /** The task at the head of the line, or null if its timer was cancelled meanwhile. */
  @Nullable Runnable takeReady() {
    Timer timer = ready.remove();
    timer.ready = false;
    load.onReadySince(timer.readyMicros);
    return timer.cancelled ? null : timer.task;
  }

  boolean hasReady() {
    return !ready.isEmpty();
  }

  long nextDueMicros() {
    Timer first = waiting.peek();
    return !ready.isEmpty() ? 0 : first == null ? Clock.NEVER : first.dueMicros;
  }
}
