package dev.punctual.internal.runtime;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;

/**
 * Runs one connection's listener calls one at a time and in order. The peer's credit and the limit
 * on pending blocks bound its length.
 */
final class ListenerQueue implements Runnable {
  private static final Logger LOG = new LoggerImpl(ListenerQueue.class.getName());
  private static final int CALLS_PER_TURN = 64;
  private static final ThreadLocal<Boolean> IN_LISTENER = ThreadLocal.withInitial(() -> false);

  private enum State {
    IDLE,
    SUBMITTED,
    RUNNING
  }

  private final Predicate<Runnable> submit;
  private final Queue<Runnable> calls = new ConcurrentLinkedQueue<>();
  private final AtomicReference<State> state = new AtomicReference<>(State.IDLE);

  /** If {@code submit} declines or fails, the calls are made on the spot. */
  ListenerQueue(Predicate<Runnable> submit) {
    this.submit = submit;
  }

  /** Whether the caller is any connection's listener, which must not wait for a listener. */
  static boolean isInListener() {
    return IN_LISTENER.get();
  }

  /** Queues a call. Nothing runs until {@link #flush}, so no executor can run it in the engine. */
  void add(Runnable call) {
    calls.add(call);
  }

  void flush() {
    if (claim() && !handOver()) {
      run();
    }
  }

  @Override
  public void run() {
    boolean nested = IN_LISTENER.get();
    IN_LISTENER.set(true);
    try {
      // An executor that threw may yet run the task, beside whoever took its place.
      while (state.compareAndSet(State.SUBMITTED, State.RUNNING)) {
        try {
          takeTurn();
        } finally {
          state.set(State.IDLE);
        }
        if (!claim() || handOver()) {
          return;
        }
      }
    } finally {
      IN_LISTENER.set(nested);
    }
  }

  private boolean claim() {
    return !calls.isEmpty() && state.compareAndSet(State.IDLE, State.SUBMITTED);
  }

  private boolean handOver() {
    try {
      return submit.test(this);
    } catch (RuntimeException | Error unsubmitted) {
      return false;
    }
  }

  private void takeTurn() {
    Runnable call;
    for (int made = 0; made < CALLS_PER_TURN && (call = calls.poll()) != null; made++) {
      try {
        call.run();
      } catch (Throwable e) {
        LOG.warn("A listener threw", e);
      }
    }
  }
}
