package dev.punctual.internal.loop;

/** A task that runs on its loop when asked or when due. Only the loop calls it. */
public final class Timer {
  private final TimerQueue queue;
  final long id;
  final Runnable task;
  long dueMicros = Clock.NEVER;
  long readyMicros;
  boolean ready;
  boolean cancelled;

  Timer(TimerQueue queue, long id, Runnable task) {
    this.queue = queue;
    this.id = id;
    this.task = task;
  }

  /** Runs the task once, after the events that the loop is working through. */
  public void runSoon() {
    queue.makeReady(this, queue.turnStartMicros);
  }

  /**
   * Runs the task at this time or before. An earlier request stands, so the task must check what is
   * due, and ask again.
   */
  public void runBy(long timeMicros) {
    if (timeMicros < dueMicros && !cancelled) {
      queue.schedule(this, timeMicros);
    }
  }

  /** Forgets the time that {@link #runBy} asked for. */
  public void clear() {
    if (dueMicros != Clock.NEVER) {
      queue.schedule(this, Clock.NEVER);
    }
  }

  /** Never runs the task again. */
  public void cancel() {
    cancelled = true;
    clear();
  }
}
