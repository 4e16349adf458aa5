package dev.punctual.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Loopback;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class EventLoopTest {
  private static final FourTuple PATH = new FourTuple(Loopback.ANY_PORT, Loopback.ANY_PORT);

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
  void aFailureBetweenClaimingAndPublishingASlotJamsNothing() throws Exception {
    ByteBuffer neverFits = ByteBuffer.allocate(Sockets.MAX_DATAGRAM_BYTES + 1);

    assertThatThrownBy(() -> loop.offer(counter, neverFits, PATH, 0, Ecn.NOT_ECT))
        .isInstanceOf(IndexOutOfBoundsException.class);
    offerDatagram();
    loop.execute(tasks::incrementAndGet);

    Await.until("what follows has run", () -> tasks.get() == 1);
    assertThat(datagrams).hasValue(1);
  }

  @Test
  void anErrorInAHandlerCostsOnlyItsDatagram() throws Exception {
    offer(
        running(
            () -> {
              throw new OutOfMemoryError("as if the heap were full");
            }));
    offerDatagram();

    Await.until("the next has arrived", () -> datagrams.get() == 1);
    assertThat(log.records).hasSize(1);
  }

  @Test
  void aJumboDatagramArrivesWholeWithItsPathTimeAndMark() {
    byte[] sent = Loopback.payload(Sockets.MAX_DATAGRAM_BYTES);
    CompletableFuture<List<Object>> arrived = new CompletableFuture<>();
    DatagramHandler handler =
        new DatagramHandler() {
          @Override
          public void onDatagram(byte[] datagram, int size, FourTuple path, long micros, Ecn ecn) {
            arrived.complete(
                List.of(ByteBuffer.wrap(Arrays.copyOf(datagram, size)), path, micros, ecn));
          }

          @Override
          public void onReceiveError(IOException error) {}
        };
    RingFeed feed = new RingFeed(loop, handler);

    feed.onDatagram(ByteBuffer.wrap(sent), PATH, 77, Ecn.CE);
    feed.onBatchEnd();

    assertThat(arrived)
        .succeedsWithin(Await.PATIENCE)
        .isEqualTo(List.of(ByteBuffer.wrap(sent), PATH, 77L, Ecn.CE));
  }

  private boolean offerDatagram() {
    return offer(counter);
  }

  private boolean offer(DatagramHandler handler) {
    boolean taken = loop.offer(handler, ByteBuffer.allocate(100), PATH, 0, Ecn.NOT_ECT);
    loop.wake();
    return taken;
  }

  private static DatagramHandler running(Runnable action) {
    return new DatagramHandler() {
      @Override
      public void onDatagram(byte[] datagram, int size, FourTuple path, long micros, Ecn ecn) {
        action.run();
      }

      @Override
      public void onReceiveError(IOException error) {}
    };
  }
}
