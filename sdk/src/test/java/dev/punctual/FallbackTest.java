package dev.punctual;

import static dev.punctual.testing.Loopback.ANY_PORT;
import static dev.punctual.testing.Loopback.IDENTITY;
import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.Loopback.payload;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.punctual.CloseReason.Kind;
import dev.punctual.CloseReason.Refusal;
import dev.punctual.testing.Await;
import dev.punctual.testing.ConnectProxy;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Proxy;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Connections over TCP, where UDP does not get through. */
@Timeout(60)
class FallbackTest {
  @RegisterExtension final Loopback loopback = new Loopback();
  private final Heard atClient = new Heard();
  private final Heard atServer = new Heard();
  private Server server;
  private InetSocketAddress tcp;

  @BeforeEach
  void listen() throws IOException {
    listen(Server.builder(IDENTITY));
  }

  @Test
  void tenClientsFallBackByThemselvesWhenUdpIsSilent() throws Exception {
    loopback.closeLater(new DatagramSocket(tcp));
    Client client = loopback.client(options());

    List<CompletableFuture<Connection>> attempts = new ArrayList<>();
    while (attempts.size() < 10) {
      attempts.add(client.connectAsync(tcp, new Heard()));
    }

    for (CompletableFuture<Connection> attempt : attempts) {
      assertCarries(attempt.get(), atServer);
    }
    assertThat(atServer.opened).hasSize(10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ws", "wss"})
  void largeBlocksAndTheCloseGoBothWays(String scheme) throws Exception {
    Connection connection =
        loopback.client(client().tcpFallbackUrl(url(scheme))).connect(tcp, atClient);

    connection.send(payload(1_000_000), Delivery.reliable());
    atServer.connection().send(payload(900_000), Delivery.reliable());

    assertThat(atServer.block().data()).isEqualTo(payload(1_000_000));
    assertThat(atClient.block().data()).isEqualTo(payload(900_000));
    server.close();
    assertThat(atClient.closeReason().kind()).isEqualTo(Kind.CLOSED_BY_PEER);
  }

  @Test
  void theServerIsCheckedAsOverUdp() throws Exception {
    Trust inAnother = Trust.pinned(Identity.selfSigned().fingerprint());
    Client client =
        loopback.closeLater(client().trust(inAnother).tcpFallbackUrl(url("wss")).build());

    assertThat(failure(client).kind()).isEqualTo(Kind.CERTIFICATE_REJECTED);
  }

  @Test
  void connectionsOverBothCountTowardsOneLimit() throws Exception {
    listen(Server.builder(IDENTITY).maxConnectionsPerAddress(1));
    Client client = loopback.client(options());
    client.connect(server.localAddress(), atClient);

    assertThat(failure(client).refusal()).contains(Refusal.TURNED_AWAY);
  }

  @Test
  void aClientCanKeepToUdp() throws Exception {
    assertThat(failure(loopback.client(client().tcpFallback(false))).refusal())
        .contains(Refusal.NOTHING_LISTENS);
  }

  @Test
  void aProxyGetsTheLoginAndItsRefusalIsReported() throws Exception {
    ConnectProxy proxy = loopback.closeLater(new ConnectProxy(tcp));
    Client client =
        loopback.client(client().httpProxy(URI.create("http://ada:p%40ss@" + proxy.authority())));

    assertCarries(client.connect(tcp, atClient), atServer);
    assertThat(proxy.requests.get(0))
        .startsWith("CONNECT " + tcp.getHostString() + ":" + tcp.getPort() + " HTTP/1.1\r\n")
        .contains("Proxy-Authorization: Basic YWRhOnBAc3M=\r\n");

    proxy.status = "407 Who\tis \233there";
    assertThat(failure(client).message())
        .endsWith("over TCP: the proxy answered \"HTTP/1.1 407 Who is  there\"");
  }

  @Test
  void aCallThatBeganOverTcpMovesToUdpOnceThatWorks() throws Exception {
    Proxy udp = loopback.proxy(server.localAddress());
    udp.cut();
    Connection connection =
        loopback.client(client().tcpFallbackUrl(url("ws"))).connect(udp.address(), atClient);
    assertCarries(connection, atServer);

    udp.mend();

    NetworkPath overUdp = connection.paths().get(1);
    Await.until("UDP answers", () -> overUdp.state() == NetworkPath.State.OPEN);
    long probeBytes = overUdp.sentBytes();
    for (int block = 0; block < 50; block++) {
      assertCarries(connection, atServer);
    }
    assertThat(overUdp.sentBytes() - probeBytes).isGreaterThan(30_000);
    assertThat(connection.paths().get(0)).matches(path -> path.usesTcp() && path.isBackup());
    assertThat(connection.remoteAddress()).isEqualTo(udp.address());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void aCallMovesToTcpWithItsBlocksWhenUdpStops(int maxPaths) throws Exception {
    Proxy udp = loopback.proxy(server.localAddress());
    Client.Builder client = client().options(options().maxPaths(maxPaths).build());
    Connection connection =
        loopback.client(client.tcpFallbackUrl(url("wss"))).connect(udp.address(), atClient);
    assertCarries(connection, atServer);
    atClient.delivery();
    assertThat(connection.paths()).noneMatch(NetworkPath::usesTcp);

    udp.cut();

    assertCarries(connection, atServer);
    assertCarries(atServer.connection(), atClient);
  }

  @Test
  void soDoesOneThatOnlyReceives() throws Exception {
    Proxy udp = loopback.proxy(server.localAddress());
    loopback.client(client().tcpFallbackUrl(url("ws"))).connect(udp.address(), atClient);
    Connection sender = atServer.connection();
    for (int block = 0; block < 10; block++) {
      assertCarries(sender, atClient);
    }

    udp.cut();

    assertCarries(sender, atClient);
  }

  @Test
  void aTunnelThatBreaksIsReplacedAgainAndAgain() throws Exception {
    ConnectProxy proxy = loopback.closeLater(new ConnectProxy(tcp));
    Connection connection =
        loopback
            .client(client().httpProxy(URI.create("http://" + proxy.authority())))
            .connect(tcp, atClient);
    assertCarries(connection, atServer);

    for (int breaks = 0; breaks < 3; breaks++) {
      proxy.hangUp();
      assertCarries(connection, atServer);
    }

    assertThat(atServer.opened).hasSize(1);
    connection.close();
    Await.until("no tunnel is left", () -> proxy.openTunnels.get() == 0);
  }

  /** Nothing listens for UDP at the TCP port's number. */
  private void listen(Server.Builder builder) throws IOException {
    server = loopback.server(builder.options(options().build()).tcp(ANY_PORT), atServer);
    tcp = server.tcpAddress().orElseThrow();
  }

  private static Client.Builder client() {
    return Client.builder().options(options().build());
  }

  private URI url(String scheme) {
    return URI.create(scheme + "://127.0.0.1:" + tcp.getPort() + "/a%20path?query");
  }

  private CloseReason failure(Client client) {
    return catchThrowableOfType(
            ConnectFailedException.class, () -> client.connect(tcp, new Heard()))
        .reason();
  }
}
