package dev.punctual.internal.runtime;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/** Where a client's or server's listeners run. Each connection has at most one task in it. */
public final class ListenerPool {
  private static final Logger LOG = new LoggerImpl(ListenerPool.class.getName());
  private static final long CLOSE_WAIT_SECONDS = 5;
  private static final long THREAD_END_WAIT_SECONDS = 1;

  private final @Nullable Executor chosen;
  private final ListenerThreads own;
  private final AtomicBoolean rejectionLogged = new AtomicBoolean();
  private int unfinishedListeners;

  /** Uses the application's executor if there is one, and else threads that start when needed. */
  public ListenerPool(String threadName, @Nullable Executor chosen) {
    this.chosen = chosen;
    own = new ListenerThreads(threadName);
  }

  /** Runs a task where listeners run, or here if no executor takes tasks any more. */
  public void execute(Runnable task) {
    ListenerQueue queue = new ListenerQueue(this::submit);
    queue.add(task);
    queue.flush();
  }

  boolean hasChosenExecutor() {
    return chosen != null;
  }

  /** Returns false if no executor takes tasks any more. */
  boolean submit(Runnable task) {
    if (chosen != null) {
      try {
        chosen.execute(task);
        return true;
      } catch (RuntimeException | Error e) {
        if (!rejectionLogged.getAndSet(true)) {
          LOG.warn("The listener executor refused a task, so the SDK's own threads run it", e);
        }
      }
    }
    return own.submit(task);
  }

  synchronized void onListenerStarted() {
    unfinishedListeners++;
  }

  synchronized void onListenerFinished() {
    if (--unfinishedListeners == 0) {
      notifyAll();
    }
  }

  /** Lets the threads end once the listeners have heard everything. */
  public void shutdown() {
    own.shutdown();
  }

  /** Waits for that, unless the caller is a listener, and interrupts those that take too long. */
  public void awaitEnd(long sinceNanos) {
    if (ListenerQueue.isInListener()) {
      return;
    }
    try {
      if (!awaitListeners(sinceNanos)) {
        own.threads().forEach(Thread::interrupt);
      }
      long deadlineNanos = System.nanoTime() + SECONDS.toNanos(THREAD_END_WAIT_SECONDS);
      for (Thread thread : own.threads()) {
        NANOSECONDS.timedJoin(thread, deadlineNanos - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized boolean awaitListeners(long sinceNanos) throws InterruptedException {
    long deadlineNanos = sinceNanos + SECONDS.toNanos(CLOSE_WAIT_SECONDS);
    while (unfinishedListeners > 0 && deadlineNanos - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, deadlineNanos - System.nanoTime());
    }
    return unfinishedListeners == 0;
  }
}
