package dev.punctual.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.testing.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class ListenerQueueTest {
  private final List<String> calls = new ArrayList<>();

  @Test
  void anErrorFromSubmitLosesNoCall() {
    ListenerQueue queue =
        new ListenerQueue(
            task -> {
              throw new OutOfMemoryError("unable to create native thread");
            });

    for (String call : List.of("first", "second")) {
      queue.add(() -> calls.add(call));
      queue.flush();
    }

    assertThat(calls).containsExactly("first", "second");
  }

  @Test
  void aTaskThatWasTakenDespiteAnErrorOverlapsNoCall() {
    List<Runnable> taken = new ArrayList<>();
    ListenerQueue queue =
        new ListenerQueue(
            task -> {
              taken.add(task);
              throw new OutOfMemoryError("unable to create native thread");
            });
    queue.add(
        () -> {
          taken.get(0).run();
          calls.add("first");
        });
    queue.add(() -> calls.add("second"));

    queue.flush();

    assertThat(calls).containsExactly("first", "second");
  }

  @Test
  void blockedListenersHoldUpNoOtherAndTheirThreadsEndAfterwards() throws Exception {
    ListenerThreads threads = new ListenerThreads("test-listener");
    CountDownLatch gate = new CountDownLatch(1);
    CountDownLatch ran = new CountDownLatch(1);
    for (int blocked = 0; blocked < 100; blocked++) {
      threads.submit(() -> Await.opening(gate));
    }

    threads.submit(ran::countDown);

    Await.until("it has run", () -> ran.getCount() == 0);
    gate.countDown();
    Await.until(
        "the extra threads end",
        () -> threads.threads().stream().filter(Thread::isAlive).count() < 100);
    threads.shutdown();
    Await.until("all end", () -> threads.threads().stream().noneMatch(Thread::isAlive));
    assertThat(threads.submit(() -> {})).isFalse();
  }
}
