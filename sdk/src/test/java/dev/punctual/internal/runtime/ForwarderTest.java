package dev.punctual.internal.runtime;

import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Connection;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.ReceivedBlock;
import dev.punctual.Server;
import dev.punctual.internal.loop.LoadGauge;
import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(60)
class ForwarderTest {
  private static final Delivery UNHURRIED = Delivery.within(Await.PATIENCE);

  private static final class Echo extends Heard implements Forwarder {
    volatile LoadGauge loop;
    volatile String threadName = "";
    volatile Runnable work = () -> {};

    @Override
    public void onLoop(LoadGauge gauge) {
      loop = gauge;
    }

    @Override
    public void onBlock(Connection connection, ReceivedBlock block) {
      threadName = Thread.currentThread().getName();
      work.run();
      connection.send(block.data(), block.delivery());
    }
  }

  @RegisterExtension final Loopback loopback = new Loopback();
  private final Server.Builder server =
      Server.builder(Loopback.IDENTITY).options(options().build());
  private final Echo echo = new Echo();
  private final Heard atClient = new Heard();
  private Connection up;
  private Connection down;

  @Test
  void itIsCalledOnTheLoopWhichItsCloseThereforeNeverWaitsFor() throws Exception {
    connect();
    Await.until("the first thread has let go", () -> echo(1).endsWith("-loop"));
    CompletableFuture<Void> closed = new CompletableFuture<>();
    echo.work = closed::join;
    up.send(payload(10), UNHURRIED);
    try {
      Await.until("the loop waits", () -> echo.loop.lagMicros() > 100_000);
      down.close();
    } finally {
      closed.complete(null);
    }

    assertThat(echo.closeReason().message()).isEqualTo("closed by this end");
  }

  @Test
  void anExecutorThatTheApplicationChoseIsKept() throws Exception {
    server.listenerExecutor(task -> new Thread(task, "chosen").start());
    connect();

    for (int round = 0; round < 5; round++) {
      assertThat(echo(1)).isEqualTo("chosen");
    }
  }

  @Test
  void onABusyLoopSmallBlocksAndTheirAcksSharePackets() throws Exception {
    connect();
    echo.work = () -> LockSupport.parkNanos(800_000);

    Await.until(
        "fifty blocks take ten packets",
        () -> {
          long before = down.count(Counter.PACKETS_SENT);
          echo(50);
          return down.count(Counter.PACKETS_SENT) - before <= 10;
        });
  }

  @Test
  void onlyABlockWithTimeToSpareMayWait() {
    assertThat(Turns.mayWait(Delivery.within(Duration.ofMillis(250)))).isTrue();
    assertThat(Turns.mayWait(Delivery.within(Duration.ofMillis(100)))).isFalse();
    assertThat(Turns.mayWait(Delivery.reliable())).isFalse();
  }

  private void connect() throws Exception {
    up = loopback.client(options()).connect(loopback.server(server, echo).localAddress(), atClient);
    down = echo.connection();
  }

  /** Sends blocks apart, waits for them to come back, and names the thread that sent them back. */
  private String echo(int blocks) {
    atClient.blocks.clear();
    for (int sent = 0; sent < blocks; sent++) {
      up.send(payload(50), UNHURRIED);
      LockSupport.parkNanos(2_000_000);
    }
    while (atClient.blocks.size() < blocks && up.isOpen()) {
      LockSupport.parkNanos(1_000_000);
    }
    return echo.threadName;
  }
}
