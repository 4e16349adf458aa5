package dev.punctual.interop;

import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.punctual.CancelledBlock;
import dev.punctual.Client;
import dev.punctual.CloseReason.Kind;
import dev.punctual.Connection;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.ReceivedBlock;
import dev.punctual.Trust;
import dev.punctual.internal.admission.Limits;
import dev.punctual.internal.endpoint.ClientEndpoint;
import dev.punctual.internal.endpoint.EndpointSettings;
import dev.punctual.internal.endpoint.ServerEndpoint;
import dev.punctual.internal.socket.SocketsChoice;
import dev.punctual.internal.tls.Credentials;
import dev.punctual.internal.tls.SelfSigned;
import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Proxy;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.quic.Quic;
import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicStreamChannel;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Blocks to and from a QUIC stack that speaks none of the drafts. */
class NettyInteropTest {
  enum NettyIs {
    CLIENT,
    SERVER
  }

  private static final Credentials CREDENTIALS =
      SelfSigned.create(List.of("localhost"), Instant.EPOCH, Instant.parse("2049-01-01T00:00:00Z"));
  // Few packets a key, so that these tests also show quiche following our key updates.
  private static final EndpointSettings SETTINGS =
      new EndpointSettings(options().build(), null, 100, SocketsChoice.fastest(0));

  @RegisterExtension final Loopback loopback = new Loopback();
  private final Heard heard = new Heard();
  private NettyPeer netty;
  private Proxy proxy;
  private Connection ours;
  private QuicChannel theirs;

  @BeforeEach
  void needsTheNativeLibrary() {
    assumeTrue(Quic.isAvailable(), "Netty's native QUIC library is not for this platform");
  }

  @ParameterizedTest
  @EnumSource
  void eachUnidirectionalStreamIsABlock(NettyIs role) throws Exception {
    connect(role);
    assertThat(ours.extensions()).isEmpty();

    for (int id = 0; id < 15; id++) {
      byte[] data = payload(id == 14 ? 400_000 : 1 + 3000 * id);
      ours.send(data, Delivery.reliable());
      NettyPeer.write(theirs, data, true);

      assertThat(Await.next(netty.streams, "a stream")).isEqualTo(data);
      assertThat(heard.delivery().id()).isEqualTo(id);
      ReceivedBlock block = heard.block();
      assertThat(block.id()).isEqualTo(id);
      assertThat(block.data()).isEqualTo(data);
      assertThat(block.delivery()).isEqualTo(Delivery.reliable());
    }
  }

  @ParameterizedTest
  @EnumSource
  void ourDropsAreItsResets(NettyIs role) throws Exception {
    connect(role);
    proxy.cut();
    long packetsBefore = ours.count(Counter.PACKETS_SENT);
    long id = ours.send(payload(40_000), Delivery.reliable()).blockId();
    Await.until("some is sent", () -> ours.count(Counter.PACKETS_SENT) > packetsBefore + 2);

    ours.retreat(id);
    assertThat(heard.drop().reason()).isEqualTo(DroppedBlock.Reason.RETREATED);
    proxy.mend();

    assertThat(Await.next(netty.resetStreamIds, "a reset") / 4).isEqualTo(id);
  }

  @ParameterizedTest
  @EnumSource
  void itsResetsAreOurCancellations(NettyIs role) throws Exception {
    connect(role);
    QuicStreamChannel stream = NettyPeer.write(theirs, payload(5000), false);

    stream.shutdownOutput(1).get();

    assertThat(heard.cancellation().reason()).isEqualTo(CancelledBlock.Reason.DROPPED_BY_SENDER);
  }

  @ParameterizedTest
  @EnumSource
  void eachUnderstandsTheOthersClose(NettyIs role) throws Exception {
    connect(role);
    ours.close();
    assertThat(Await.next(netty.closes, "the close").error()).isZero();
    heard.closeReason();

    connect(role);
    theirs.close(true, 0, Unpooled.EMPTY_BUFFER).get();
    assertThat(heard.closeReason().kind()).isEqualTo(Kind.CLOSED_BY_PEER);
  }

  @Test
  void itAnswersOurPathChallenge() throws Exception {
    connect(NettyIs.CLIENT);

    InetSocketAddress moved = proxy.moveTo(Loopback.ANY_PORT);
    NettyPeer.write(theirs, payload(5000), true);

    assertThat(heard.block().data()).isEqualTo(payload(5000));
    Await.until("the path is valid", () -> ours.remoteAddress().equals(moved));
  }

  @Test
  void aServerThatTakesOnlyX25519IsReached() throws Exception {
    netty = loopback.closeLater(new NettyPeer());
    netty.groups = new String[] {"X25519"};
    Client client = loopback.closeLater(Client.builder().trust(Trust.insecure()).build());

    client.connect(netty.listen(CREDENTIALS), heard).send(payload(5000), Delivery.reliable());

    assertThat(Await.next(netty.streams, "a stream")).isEqualTo(payload(5000));
  }

  /** In both roles the server sends a Retry. */
  private void connect(NettyIs role) throws Exception {
    netty = loopback.closeLater(new NettyPeer());
    if (role == NettyIs.SERVER) {
      proxy = loopback.proxy(netty.listen(CREDENTIALS));
      loopback
          .closeLater(new ClientEndpoint(SETTINGS))
          .connect(proxy.address(), (chain, host) -> {}, heard);
    } else {
      Limits limits = new Limits(10, 10, 1, Long.MAX_VALUE);
      ServerEndpoint server =
          ServerEndpoint.listen(
              new ServerEndpoint.Ports(Loopback.ANY_PORT, null),
              CREDENTIALS,
              SETTINGS,
              limits,
              2,
              () -> heard);
      proxy = loopback.proxy(loopback.closeLater(server).localAddress());
      netty.connect(proxy.address());
    }
    ours = heard.connection();
    theirs = Await.next(netty.connections, "Netty's connection");
  }
}
