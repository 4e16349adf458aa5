package dev.punctual;

import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.punctual.CloseReason.Kind;
import dev.punctual.SendResult.Refusal;
import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Loopback.Call;
import dev.punctual.testing.Proxy;
import java.io.File;
import java.net.DatagramSocket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ClosingTest {
  private static final File DESCRIPTORS = new File("/proc/self/fd");

  @RegisterExtension final Loopback loopback = new Loopback();
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final Heard atClient = new Heard();
  private final Heard atServer = new Heard();

  @Test
  void drainingDeliversWhatWasAcceptedFirst() throws Exception {
    Connection client = loopback.call(options(), atClient, atServer).client();
    for (int i = 0; i < 20; i++) {
      client.send(payload(50_000), Delivery.reliable());
    }

    client.close(Await.PATIENCE);

    assertThat(client.isOpen()).isFalse();
    assertThat(client.send(payload(1), Delivery.reliable()).refusal()).contains(Refusal.CLOSED);
    assertThat(atClient.closeReason().kind()).isEqualTo(Kind.CLOSED_HERE);
    assertThat(atClient.delivered).hasSize(20);
    assertThat(atServer.closeReason().kind()).isEqualTo(Kind.CLOSED_BY_PEER);
    assertThat(atServer.blocks).hasSize(20);
  }

  @Test
  void drainingGivesUpAtItsTimeout() throws Exception {
    Call call = loopback.call(options(), atClient, atServer);
    call.proxy().cut();
    call.client().send(payload(10), Delivery.reliable());

    call.client().close(Duration.ofMillis(50));
    call.client().close();

    assertThat(atClient.drop().reason()).isEqualTo(DroppedBlock.Reason.CONNECTION_CLOSED);
    assertThat(atClient.closeReason().isError()).isFalse();
    assertThat(atClient.closed).isEmpty();
  }

  @Test
  void aPeerThatMissedTheCloseLearnsOfItWhenItSends() throws Exception {
    Call call = loopback.call(options(), atClient, atServer);
    assertCarries(call.server(), atClient);
    call.proxy().toClient =
        (datagram, forward) -> {
          if (call.server().isOpen()) {
            forward.accept(datagram);
          }
        };
    call.server().close();
    call.proxy().toClient = Proxy.PASS;

    call.client().send(payload(10), Delivery.reliable());

    // The repeated close, or a stateless reset if the closing period is already over.
    assertThat(atClient.closeReason().kind()).isIn(Kind.CLOSED_BY_PEER, Kind.REFUSED);
  }

  @Test
  void aLostCloseIsRepeatedEvenByAClientThatIsShuttingDown() throws Exception {
    Proxy proxy = loopback.proxy(loopback.server(options(), atServer).localAddress());
    Client client = loopback.client(options());
    Connection connection = client.connect(proxy.address(), atClient);
    assertCarries(connection, atServer);
    Set<ByteBuffer> seen = new HashSet<>();
    proxy.toClient = Proxy.DROP;
    proxy.toServer =
        (datagram, forward) -> {
          if (!seen.add(ByteBuffer.wrap(datagram))) {
            forward.accept(datagram);
          }
        };

    client.close();

    assertThat(atServer.closeReason().kind()).isEqualTo(Kind.CLOSED_BY_PEER);
  }

  @Test
  void everyBlockGetsOneOutcomeWhileManyThreadsSendAndAnotherCloses() throws Exception {
    Server server = loopback.server(options(), new ConnectionListener() {});
    Client client = loopback.client(options());
    for (int round = 0; round < 5; round++) {
      Heard heard = new Heard();
      Connection connection = client.connect(server.localAddress(), heard);
      Queue<Long> accepted = new ConcurrentLinkedQueue<>();
      List<Thread> senders = new ArrayList<>();
      for (int i = 0; i < 4; i++) {
        senders.add(new Thread(() -> sendUntilClosed(connection, accepted)));
        senders.get(i).start();
      }
      heard.delivered.add(heard.delivery());

      connection.close();
      for (Thread sender : senders) {
        sender.join();
      }
      heard.closeReason();

      List<Long> outcomes = new ArrayList<>();
      heard.delivered.forEach(block -> outcomes.add(block.id()));
      heard.dropped.forEach(block -> outcomes.add(block.id()));
      List<Long> allIds = LongStream.range(0, accepted.size()).boxed().toList();
      assertThat(accepted.stream().sorted().toList()).isEqualTo(allIds);
      assertThat(outcomes.stream().sorted().toList()).isEqualTo(allIds);
    }
    assertThat(log.records).isEmpty();
  }

  private static void sendUntilClosed(Connection connection, Queue<Long> accepted) {
    for (int i = 0; connection.isOpen(); i++) {
      Delivery hurried = Delivery.within(Duration.ofMillis(5)).withPriority(i % 4);
      SendResult result =
          connection.send(new byte[200], i % 2 == 0 ? hurried : Delivery.reliable());
      if (result.accepted()) {
        accepted.add(result.blockId());
      }
      if (i % 16 == 0) {
        LockSupport.parkNanos(500_000); // Leaves the loop a core.
      }
    }
  }

  @Test
  void threadsDoNotGrowWithConnectionsAndCloseEndsThemAll() throws Exception {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Server server = loopback.server(options(), atServer);
    Client client = loopback.client(options());
    for (int i = 0; i < 30; i++) {
      assertCarries(client.connect(server.localAddress(), atClient), atServer);
    }
    // A loop, two readers and eight for listeners, at each end.
    Await.until("only the shared threads run", () -> threadsSince(before).size() <= 22);

    server.close();
    Await.until("the clients hear", () -> atClient.closed.size() == 30);
    client.close();
    client.close();

    Await.until("all threads end", () -> threadsSince(before).isEmpty());
    assertThat(atServer.closed).hasSize(30).allMatch(reason -> reason.kind() == Kind.CLOSED_HERE);
    assertThat(atClient.closed).allMatch(reason -> reason.kind() == Kind.CLOSED_BY_PEER);
    new DatagramSocket(server.localAddress()).close();
    assertThatIllegalStateException()
        .isThrownBy(() -> client.connect(server.localAddress(), atClient))
        .withMessageContaining("closed");
  }

  @Test
  void closedConnectionsAndEndpointsKeepNoDescriptors() throws Exception {
    assumeTrue(DESCRIPTORS.isDirectory(), "descriptors are counted on Linux only");
    loopback.call(options(), new Heard(), new Heard()); // Opens whatever the JDK keeps for good.
    int before = DESCRIPTORS.list().length;
    Server server = loopback.server(options(), atServer);
    Client client = loopback.client(options());
    int withoutConnections = DESCRIPTORS.list().length;

    for (int i = 0; i < 10; i++) {
      client.connect(server.localAddress(), atClient).close();
    }

    Await.until("their sockets close", () -> DESCRIPTORS.list().length <= withoutConnections);
    client.close();
    server.close();
    assertThat(DESCRIPTORS.list().length).isLessThanOrEqualTo(before);
  }

  private static Set<Thread> threadsSince(Set<Thread> before) {
    Set<Thread> threads = new HashSet<>(Thread.getAllStackTraces().keySet());
    threads.removeAll(before);
    return threads;
  }
}
