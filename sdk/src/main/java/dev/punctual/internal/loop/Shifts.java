package dev.punctual.internal.loop;

import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Two threads that share one duty, so that the one on duty can leave it for an errand. The errand
 * then starts without waiting for a thread to wake, and may take as long as it likes.
 */
final class Shifts {
  private final Runnable step;
  private final List<Thread> threads;
  // Not fair: a thread back from a short errand takes the duty before the other has woken.
  private final ReentrantLock duty = new ReentrantLock();
  private volatile boolean running = true;
  private @Nullable Runnable errand;

  /** The duty is to repeat {@code step}. */
  Shifts(String threadName, Runnable step) {
    this.step = step;
    threads = List.of(newThread(threadName), newThread(threadName));
  }

  void start() {
    threads.forEach(Thread::start);
  }

  /** Takes a task to run after this step, if the caller is on duty and can be relieved. */
  boolean offerErrand(Runnable task) {
    boolean taken = duty.isHeldByCurrentThread() && errand == null && duty.hasQueuedThreads();
    if (taken) {
      errand = task;
    }
    return taken;
  }

  /** Whether the caller, who is on duty, will leave after this step. */
  boolean hasErrand() {
    return errand != null;
  }

  boolean isRunning() {
    return running;
  }

  /** Ends the duty: runs {@code cutStepShort}, and waits for that step but not for an errand. */
  @SuppressWarnings("LockNotBeforeTry") // Taking the lock is only a way to wait.
  void stop(Runnable cutStepShort) {
    running = false;
    cutStepShort.run();
    duty.lock();
    duty.unlock();
  }

  List<Thread> threads() {
    return threads;
  }

  private Thread newThread(String name) {
    Thread thread = new Thread(this::run, name);
    thread.setDaemon(true);
    return thread;
  }

  private void run() {
    for (Runnable task = workShift(); task != null; task = workShift()) {
      task.run();
    }
  }

  /** Returns the errand that ended the shift, or null if the duty is over. */
  private @Nullable Runnable workShift() {
    duty.lock();
    try {
      while (running && errand == null) {
        Thread.interrupted(); // One left by a listener would turn waiting into spinning.
        step.run();
      }
      return errand;
    } finally {
      errand = null;
      duty.unlock();
    }
  }
}
