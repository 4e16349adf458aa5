package dev.punctual.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EventLoopTest {
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final EventLoop loop = new EventLoop("test-loop", true);
  private final AtomicInteger datagrams = new AtomicInteger();
  private final AtomicInteger tasks = new AtomicInteger();
  private final DatagramHandler counter = running(datagrams::incrementAndGet);

  @BeforeEach
  void start() {
    loop.start();
  }

  @AfterEach
  void stop() {
    loop.execute(loop::stop);
    loop.awaitStop();
  }

  @Test
  void aFloodOfDatagramsIsTurnedAwayAndTasksNeverAre() throws Exception {
    CountDownLatch gate = new CountDownLatch(1);
    loop.execute(() -> Await.opening(gate));
    int taken = 0;
    while (taken < 10_000 && offerDatagram()) {
      taken++;
    }
    for (int i = 0; i < 5000; i++) {
      loop.execute(tasks::incrementAndGet);
    }

    gate.countDown();

    assertThat(taken).isBetween(500, 800);
    Await.until("every task has run", () -> tasks.get() == 5000);
    assertThat(datagrams).hasValue(taken);
  }

  @Test
  void aTimerThatIsAlwaysReadyStarvesNothing() throws Exception {
    Timer[] busy = new Timer[1];
    loop.execute(
        () -> {
          busy[0] = loop.newTimer(() -> busy[0].runSoon());
          busy[0].runSoon();
          loop.newTimer(tasks::incrementAndGet).runBy(Clock.nowMicros() + 1000);
        });

    offerDatagram();

    Await.until("both have their turn", () -> tasks.get() == 1 && datagrams.get() == 1);
  }

  @Test
  void timersRunInOrderOfTheirEarliestRequestUnlessCancelled() throws Exception {
    List<String> ran = new CopyOnWriteArrayList<>();
    loop.execute(
        () -> {
          long nowMicros = Clock.nowMicros();
          loop.newTimer(() -> ran.add("second")).runBy(nowMicros + 4000);
          Timer first = loop.newTimer(() -> ran.add("first"));
          first.runBy(nowMicros + 2000);
          first.runBy(nowMicros + 6000);
          Timer cancelled = loop.newTimer(() -> ran.add("cancelled"));
          cancelled.runSoon();
          cancelled.cancel();
        });

    Await.until("two have run", () -> ran.size() >= 2);
    assertThat(ran).containsExactly("first", "second");
  }

  @Test
  void noWakeUpIsLostAsTheLoopFallsAsleep() {
    for (int i = 0; i < 500; i++) {
      CountDownLatch ran = new CountDownLatch(1);
      loop.execute(ran::countDown);
      Await.opening(ran);
    }
  }

  @Test
  void aTaskThatThrowsIsLoggedAndTheNextOneRuns() throws Exception {
    loop.execute(
        () -> {
          throw new AssertionError("a bug");
        });
    loop.execute(tasks::incrementAndGet);

    Await.until("the next has run", () -> tasks.get() == 1);
    assertThat(log.records).singleElement().matches(entry -> entry.getThrown() != null);
  }

  @Test
  void theReaderStandsInForASleepingLoopButLeavesItTheTasksAndTimers() throws Exception {
    Thread reader = Thread.currentThread();
    List<Thread> others = new CopyOnWriteArrayList<>();
    AtomicBoolean stoodIn = new AtomicBoolean();
    DatagramHandler handler =
        running(
            () -> {
              if (Thread.currentThread().equals(reader) && !stoodIn.getAndSet(true)) {
                assertThat(loop.isCurrentThread()).isTrue();
                Runnable note = () -> others.add(Thread.currentThread());
                loop.newTimer(note).runBy(Clock.nowMicros() + 200_000);
                loop.execute(note);
              }
            });

    Await.until("the reader has had a turn", () -> offer(handler) && stoodIn.get());

    assertThat(loop.isCurrentThread()).isFalse();
    Await.until("the timer and the task have run", () -> others.size() == 2);
    assertThat(others.get(0).getName()).isEqualTo("test-loop");
  }

  @Test
  void aReaderThatIsCalledAwayLeavesTheTimersToTheNextTurn() throws Exception {
    Thread reader = Thread.currentThread();
    AtomicBoolean calledAway = new AtomicBoolean();
    List<Thread> ranOn = new CopyOnWriteArrayList<>();
    DatagramHandler handler =
        running(
            () -> {
              if (Thread.currentThread().equals(reader) && !calledAway.getAndSet(true)) {
                loop.newTimer(() -> ranOn.add(Thread.currentThread())).runSoon();
              }
            });

    Await.until(
        "the reader is called away from a turn",
        () ->
            loop.offer(handler, ByteBuffer.allocate(100), Loopback.ANY_PORT, 0)
                && !loop.standIn(calledAway::get));

    assertThat(ranOn).doesNotContain(reader);
    assertThat(loop.standIn(() -> false)).isTrue();
    Await.until("the timer has run", () -> ranOn.size() == 1);
  }

  @Test
  void aJumboDatagramArrivesWhole() throws Exception {
    byte[] sent = Loopback.payload(EventLoop.MAX_DATAGRAM_BYTES);
    CompletableFuture<byte[]> arrived = new CompletableFuture<>();
    DatagramHandler handler =
        new DatagramHandler() {
          @Override
          public void onDatagram(byte[] datagram, int size, InetSocketAddress from, long micros) {
            arrived.complete(Arrays.copyOf(datagram, size));
          }

          @Override
          public void onReceiveError(IOException error) {}
        };

    loop.offer(handler, ByteBuffer.wrap(sent), Loopback.ANY_PORT, 0);
    loop.wake();

    assertThat(arrived).succeedsWithin(Await.PATIENCE).isEqualTo(sent);
  }

  @Test
  void theReaderAndTheLoopNeverRunTogether() throws Exception {
    AtomicInteger inside = new AtomicInteger();
    AtomicInteger overlaps = new AtomicInteger();
    Runnable work =
        () -> {
          overlaps.addAndGet(inside.getAndIncrement());
          LockSupport.parkNanos(1000);
          inside.decrementAndGet();
          tasks.incrementAndGet();
        };
    DatagramHandler handler =
        running(
            () -> {
              loop.execute(work);
              work.run();
            });

    for (int sent = 0; sent < 200; sent++) {
      assertThat(offer(handler)).isTrue();
      LockSupport.parkNanos(200_000);
    }

    Await.until("all the work is done", () -> tasks.get() == 400);
    assertThat(overlaps).hasValue(0);
  }

  private boolean offerDatagram() {
    return offer(counter);
  }

  private boolean offer(DatagramHandler handler) {
    boolean taken = loop.offer(handler, ByteBuffer.allocate(100), Loopback.ANY_PORT, 0);
    loop.standIn(() -> false);
    return taken;
  }

  private static DatagramHandler running(Runnable action) {
    return new DatagramHandler() {
      @Override
      public void onDatagram(byte[] datagram, int size, InetSocketAddress from, long micros) {
        action.run();
      }

      @Override
      public void onReceiveError(IOException error) {}
    };
  }
}
