package dev.punctual.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.testing.Await;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ShiftsTest {
  private final Semaphore stepsAllowed = new Semaphore(0);
  private final Semaphore stepsTaken = new Semaphore(0);
  private final AtomicReference<Runnable> work = new AtomicReference<>(() -> {});
  private final Shifts shifts = new Shifts("test-shift", this::step);
  private final CountDownLatch gate = new CountDownLatch(1);

  @BeforeEach
  void start() {
    shifts.start();
  }

  @AfterEach
  void stop() {
    gate.countDown();
    shifts.stop(stepsAllowed::release);
    shifts.threads().forEach(Threads::join);
  }

  @Test
  void anErrandRunsOnTheThreadThatTookItAndTheOtherCarriesOn() throws Exception {
    AtomicReference<Thread> runner = new AtomicReference<>();
    Thread taker =
        leaveOn(
            () -> {
              runner.set(Thread.currentThread());
              Await.opening(gate);
            });

    Await.until("the errand has started", () -> runner.get() != null);

    assertThat(runner).hasValue(taker);
    assertThat(onDuty(() -> {})).isNotEqualTo(taker);
  }

  @Test
  void theLastFreeThreadTakesNoErrand() throws Exception {
    leaveOn(() -> Await.opening(gate));
    AtomicBoolean taken = new AtomicBoolean(true);

    onDuty(() -> taken.set(shifts.offerErrand(() -> {})));

    assertThat(taken).isFalse();
  }

  @Test
  void aStepTakesOneErrandAndOtherThreadsTakeNone() throws Exception {
    AtomicInteger mostTaken = new AtomicInteger();
    Runnable offerTwo =
        () ->
            mostTaken.set(
                (shifts.offerErrand(() -> {}) ? 1 : 0) + (shifts.offerErrand(() -> {}) ? 1 : 0));

    Await.until(
        "one is taken",
        () -> {
          onDuty(offerTwo);
          return mostTaken.get() > 0;
        });

    assertThat(mostTaken).hasValue(1);
    assertThat(shifts.offerErrand(() -> {})).isFalse();
  }

  @Test
  void stoppingDoesNotWaitForAnErrand() throws Exception {
    Thread taker = leaveOn(() -> Await.opening(gate));

    shifts.stop(stepsAllowed::release);

    assertThat(taker.isAlive()).isTrue();
  }

  @Test
  void anInterruptLeftByAnErrandNeverReachesTheDuty() throws Exception {
    AtomicBoolean interrupted = new AtomicBoolean();
    Thread first = leaveOn(() -> Thread.currentThread().interrupt());
    Runnable look =
        () -> {
          interrupted.compareAndSet(false, Thread.currentThread().isInterrupted());
          shifts.offerErrand(Thread::yield);
        };

    Await.until("that thread is on duty again", () -> onDuty(look).equals(first));

    assertThat(interrupted).isFalse();
  }

  /** Offers the errand until the second thread is there to relieve the first. */
  private Thread leaveOn(Runnable errand) throws InterruptedException {
    AtomicReference<Thread> taker = new AtomicReference<>();
    Runnable offer = () -> taker.set(shifts.offerErrand(errand) ? Thread.currentThread() : null);
    Await.until(
        "the errand is taken",
        () -> {
          onDuty(offer);
          return taker.get() != null;
        });
    return taker.get();
  }

  /** Runs an action as one step, and returns the thread that it ran on. */
  private Thread onDuty(Runnable action) {
    AtomicReference<Thread> thread = new AtomicReference<>();
    work.set(
        () -> {
          thread.set(Thread.currentThread());
          action.run();
        });
    stepsAllowed.release();
    stepsTaken.acquireUninterruptibly();
    work.set(() -> {});
    return thread.get();
  }

  private void step() {
    stepsAllowed.acquireUninterruptibly();
    work.get().run();
    stepsTaken.release();
  }
}
