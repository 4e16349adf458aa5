package dev.punctual;

import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Proxy;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A server with several loops. Its listeners run on them, which shows where a connection is. */
@Timeout(60)
class EventLoopsTest {
  private static final int LOOPS = 3;

  @RegisterExtension final Loopback loopback = new Loopback();
  private final Map<Connection, Set<Thread>> loopsOf = new ConcurrentHashMap<>();
  private volatile Runnable onBlock = () -> {};
  private final Heard atServer =
      new Heard() {
        @Override
        public void onBlock(Connection connection, ReceivedBlock block) {
          loopsOf
              .computeIfAbsent(connection, unused -> ConcurrentHashMap.newKeySet())
              .add(Thread.currentThread());
          onBlock.run();
          super.onBlock(connection, block);
        }
      };
  private final Server.Builder builder =
      Server.builder(Loopback.IDENTITY)
          .options(options().build())
          .eventLoops(LOOPS)
          .listenerExecutor(Runnable::run);

  @Test
  void aCrowdIsSpreadEvenlyWithinTheServersLimit() throws Exception {
    Server server = loopback.server(builder.maxConnections(2 * LOOPS), atServer);
    Client client = loopback.client(options());
    List<CompletableFuture<Connection>> attempts = new ArrayList<>();
    while (attempts.size() < 3 * LOOPS) {
      attempts.add(client.connectAsync(server.localAddress(), new Heard()));
    }

    for (CompletableFuture<Connection> attempt : attempts) {
      Connection up = attempt.exceptionally(refused -> null).get();
      if (up != null) {
        assertCarries(up, atServer);
      }
    }

    assertThat(loopsOf.values().stream().collect(Collectors.groupingBy(loops -> loops)).values())
        .hasSize(LOOPS)
        .allMatch(connections -> connections.size() == 2);
    assertThat(server.count(ServerCounter.EVENT_LOOPS)).isEqualTo(LOOPS);
  }

  @Test
  void aConnectionStaysOnItsLoopWhenItsAddressChanges() throws Exception {
    Server server = loopback.server(builder, atServer);
    for (int loop = 0; loop < LOOPS; loop++) {
      Proxy proxy = loopback.proxy(server.localAddress());
      Client client = loopback.client(options());
      Heard atClient = new Heard();
      Connection up = client.connect(proxy.address(), atClient);
      Connection down = atServer.connection();
      for (int move = 0; move < 3; move++) {
        assertCarries(down, atClient);
        InetSocketAddress moved = proxy.moveTo(Loopback.ANY_PORT);
        assertCarries(up, atServer);
        Await.until("the server follows", () -> down.remoteAddress().equals(moved));
      }
    }

    assertEachHasALoopOfItsOwn();
  }

  @Test
  void everyPathOfAConnectionLeadsToItsLoop() throws Exception {
    Server server = loopback.server(builder, atServer);
    Client client = loopback.client(options());
    for (int loop = 0; loop < LOOPS; loop++) {
      Connection up = client.connect(server.localAddress(), new Heard());
      assertCarries(up, atServer);
      NetworkPath second = up.addPath(PathSpec.to(loopback.proxy(server.localAddress()).address()));
      Await.until("the path opens", () -> second.state() == NetworkPath.State.OPEN);
      up.paths().get(0).close();

      assertCarries(up, atServer);
    }

    assertEachHasALoopOfItsOwn();
  }

  @Test
  void connectionsOverTcpAreSpreadToo() throws Exception {
    Server server = loopback.server(builder.tcp(Loopback.ANY_PORT), atServer);
    Client client = loopback.client(options());
    for (int loop = 0; loop < LOOPS; loop++) {
      Heard atClient = new Heard();
      Connection up = client.connect(server.tcpAddress().orElseThrow(), atClient);

      assertCarries(up, atServer);
      assertCarries(atServer.connection(), atClient);
    }

    assertEachHasALoopOfItsOwn();
  }

  @Test
  void aLoopThatIsStuckShowsAsLagAndHoldsUpNoOther() throws Exception {
    Server server = loopback.server(builder.eventLoops(2), atServer);
    Client client = loopback.client(options());
    Proxy proxy = loopback.proxy(server.localAddress());
    Connection stuck = client.connect(proxy.address(), new Heard());
    Connection free = client.connect(server.localAddress(), new Heard());
    CompletableFuture<byte[]> itsDatagram = new CompletableFuture<>();
    CompletableFuture<Void> released = new CompletableFuture<>();
    onBlock = released::join;
    try {
      stuck.send(payload(10), Delivery.reliable());
      Await.until("it is stuck", () -> !loopsOf.isEmpty());
      Await.until("it lags", () -> server.count(ServerCounter.LOOP_LAG_MICROS) > 100_000);
      onBlock = () -> {};
      proxy.toServer = (datagram, forward) -> itsDatagram.complete(datagram);
      for (int sent = 0; sent < 1500; sent++) { // More than its ring holds.
        proxy.inject(itsDatagram.get());
      }

      assertCarries(free, atServer);
    } finally {
      released.complete(null);
    }
  }

  @Test
  void listenersOnTwoLoopsMayCloseEachOthersConnections() throws Exception {
    Server server = loopback.server(builder, atServer);
    Client client = loopback.client(options());
    Connection first = client.connect(server.localAddress(), new Heard());
    Connection second = client.connect(server.localAddress(), new Heard());
    Phaser both = new Phaser(2);
    onBlock =
        () -> {
          both.arriveAndAwaitAdvance();
          loopsOf.keySet().forEach(Connection::close);
        };

    first.send(payload(10), Delivery.reliable());
    second.send(payload(10), Delivery.reliable());

    assertThat(List.of(atServer.closeReason(), atServer.closeReason()))
        .allMatch(reason -> reason.kind() == CloseReason.Kind.CLOSED_HERE);
  }

  @Test
  void closingReachesThePeersOfEveryLoop() throws Exception {
    Server server = loopback.server(builder, atServer);
    Client client = loopback.client(options());
    Heard atClient = new Heard();
    client.connect(server.localAddress(), new Heard()).close();
    for (int loop = 0; loop < LOOPS; loop++) {
      assertCarries(client.connect(server.localAddress(), atClient), atServer);
    }

    server.close();

    for (int loop = 0; loop < LOOPS; loop++) {
      assertThat(atClient.closeReason().kind()).isEqualTo(CloseReason.Kind.CLOSED_BY_PEER);
    }
    assertThat(loopsOf.values()).allMatch(loops -> loops.stream().noneMatch(Thread::isAlive));
  }

  @Test
  void aCountOutOfRangeIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> builder.eventLoops(0));
    assertThatIllegalArgumentException().isThrownBy(() -> builder.eventLoops(65));
  }

  private void assertEachHasALoopOfItsOwn() {
    assertThat(Set.copyOf(loopsOf.values())).hasSize(LOOPS).allMatch(loops -> loops.size() == 1);
  }
}
