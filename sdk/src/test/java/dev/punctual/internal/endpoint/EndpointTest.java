package dev.punctual.internal.endpoint;

import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.punctual.CloseReason;
import dev.punctual.CloseReason.Kind;
import dev.punctual.Connection;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.internal.admission.Limits;
import dev.punctual.internal.socket.JdkSockets;
import dev.punctual.internal.socket.SocketsChoice;
import dev.punctual.internal.tls.SelfSigned;
import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Proxy;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Faults that take a hand on the sockets or the keys to bring about. */
class EndpointTest {
  private static final EndpointSettings USUAL = new EndpointSettings(options().build(), null);

  @RegisterExtension final Loopback loopback = new Loopback();
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final Heard atClient = new Heard();
  private final Heard atServer = new Heard();
  private final BatchingSockets clientSockets = new BatchingSockets();

  @Test
  void bothEndsHearOfTheMarksOnTheirPackets() throws Exception {
    EndpointSettings marking =
        new EndpointSettings(
            USUAL.options(),
            null,
            USUAL.packetsPerKey(),
            (name, loop) -> new MarkingSockets(new JdkSockets(name, 0)));
    InetSocketAddress address = listen(marking).localAddress();
    Connection up =
        loopback
            .closeLater(new ClientEndpoint(marking))
            .connect(address, (chain, host) -> {}, atClient);
    Connection down = atServer.connection();

    for (int round = 0; round < 20; round++) {
      assertCarries(up, atServer);
      assertCarries(down, atClient);
    }

    assertThat(up.count(Counter.PACKETS_MARKED)).isGreaterThan(5);
    assertThat(down.count(Counter.PACKETS_MARKED)).isGreaterThan(5);
  }

  @Test
  void keysAreUpdatedUnderLoadAndReordering() throws Exception {
    EndpointSettings shortLived =
        new EndpointSettings(options().build(), null, 50, SocketsChoice.fastest(0));
    ServerEndpoint server = listen(shortLived);
    Proxy proxy = loopback.proxy(server.localAddress());
    Connection up = connect(shortLived, proxy.address());
    Connection down = atServer.connection();
    proxy.toServer = swappingNeighbours();
    proxy.toClient = swappingNeighbours();
    QuicConnection connection =
        onLoop(server, () -> server.loops.get(0).endpoint.connections.iterator().next());

    for (int round = 0; onLoop(server, () -> connection.open().keyUpdates()) < 4; round++) {
      assertThat(round).isLessThan(2000);
      up.send(payload(60_000), Delivery.reliable());
      down.send(payload(60_000), Delivery.reliable());

      assertThat(atServer.block().data()).isEqualTo(payload(60_000));
      assertThat(atClient.block().data()).isEqualTo(payload(60_000));
    }
  }

  @Test
  void socketsThatHoldDatagramsAreFlushedInBatchesUpToTheClose() throws Exception {
    Connection up = connect(USUAL, listen(USUAL).localAddress());

    up.send(payload(500_000), Delivery.reliable());
    assertThat(atServer.block().data()).isEqualTo(payload(500_000));
    up.close();

    assertThat(atServer.closeReason().kind()).isEqualTo(Kind.CLOSED_BY_PEER);
    assertThat(clientSockets.largestBatch).hasValueGreaterThan(1);
  }

  @Test
  void aClientWhoseSocketBreaksMovesToANewOneEachTime() throws Exception {
    Connection up = connect(USUAL, listen(USUAL).localAddress());
    Connection down = atServer.connection();
    // More often than the server has spare connection IDs at one time.
    for (int move = 0; move < 5; move++) {
      assertCarries(down, atClient);
      InetSocketAddress before = down.remoteAddress();

      clientSockets.breakAll();

      assertCarries(up, atServer);
      Await.until("the server follows", () -> !down.remoteAddress().equals(before));
    }
  }

  @Test
  void aClientFollowsItsRouteToANewNetworkWhenTheOldOneFallsSilent() throws Exception {
    InetSocketAddress otherNetwork = new InetSocketAddress("127.0.0.2", 0);
    try {
      new DatagramSocket(otherNetwork).close();
    } catch (BindException e) {
      abort("this host has only one loopback address");
    }
    Proxy proxy = loopback.proxy(listen(USUAL).localAddress());
    Connection up = connect(USUAL, proxy.address());
    assertCarries(atServer.connection(), atClient);
    InetSocketAddress oldAddress = (InetSocketAddress) proxy.clientAddress();
    Proxy.Rule onlyNewNetwork =
        (datagram, forward) -> {
          if (!proxy.clientAddress().equals(oldAddress)) {
            forward.accept(datagram);
          }
        };
    proxy.toServer = onlyNewNetwork;
    proxy.toClient = onlyNewNetwork;
    clientSockets.route = otherNetwork.getAddress();

    assertCarries(up, atServer);

    assertThat(((InetSocketAddress) proxy.clientAddress()).getAddress())
        .isEqualTo(otherNetwork.getAddress());
  }

  @Test
  void aClientThatCanGetNoSocketReportsTheError() throws Exception {
    Connection up = connect(USUAL, listen(USUAL).localAddress());
    assertCarries(atServer.connection(), atClient);
    clientSockets.networkDown = true;

    clientSockets.breakAll();
    boolean accepted = up.send(payload(10), Delivery.reliable()).accepted();

    CloseReason reason = atClient.closeReason();
    assertThat(reason.kind()).isEqualTo(Kind.SOCKET_ERROR);
    assertThat(reason.message()).contains("Network is down");
    assertThat(atClient.dropped).hasSize(accepted ? 1 : 0);
  }

  @Test
  void aServerWhoseSocketBreaksEndsItsConnectionsAndNotTheJvm() throws Exception {
    ServerEndpoint server = listen(USUAL);
    connect(USUAL, server.localAddress());
    Connection down = atServer.connection();

    onLoop(
        server,
        () -> {
          server.loops.get(0).socket().close();
          return down.send(payload(10), Delivery.reliable());
        });

    assertThat(atServer.closeReason().kind()).isEqualTo(Kind.SOCKET_ERROR);
    assertThat(atServer.drop().reason()).isEqualTo(DroppedBlock.Reason.CONNECTION_CLOSED);
    assertThat(log.records).singleElement().matches(entry -> entry.getMessage().contains("failed"));
  }

  @Test
  void aServerForgetsEveryIdOfAClosedConnection() throws Exception {
    ServerEndpoint server = listen(USUAL);
    connect(USUAL, server.localAddress());
    Connection down = atServer.connection();
    assertThat(server.routes.size()).isPositive();

    down.close();

    Await.until("the routes are gone", () -> server.routes.size() == 0);
    assertThat(onLoop(server, server.loops.get(0).endpoint.connections::size)).isZero();
  }

  private static Proxy.Rule swappingNeighbours() {
    AtomicReference<byte[]> held = new AtomicReference<>();
    return (datagram, forward) -> {
      if (datagram.length > 1000 && held.compareAndSet(null, datagram)) {
        return;
      }
      forward.accept(datagram);
      byte[] earlier = held.getAndSet(null);
      if (earlier != null) {
        forward.accept(earlier);
      }
    };
  }

  private static <T> T onLoop(ServerEndpoint server, Supplier<T> task) {
    return CompletableFuture.supplyAsync(task, server.loops.get(0).endpoint.loop::execute).join();
  }

  private ServerEndpoint listen(EndpointSettings settings) throws IOException {
    return loopback.closeLater(
        ServerEndpoint.listen(
            new ServerEndpoint.Ports(Loopback.ANY_PORT, null),
            SelfSigned.create(List.of("localhost"), Instant.now(), Instant.now()),
            settings,
            new Limits(10, 10, 10, Long.MAX_VALUE),
            2,
            () -> atServer));
  }

  private Connection connect(EndpointSettings settings, InetSocketAddress address)
      throws Exception {
    EndpointSettings batching =
        new EndpointSettings(
            settings.options(), null, settings.packetsPerKey(), clientSockets::open);
    ClientEndpoint client = loopback.closeLater(new ClientEndpoint(batching));
    return client.connect(address, (chain, host) -> {}, atClient);
  }
}
