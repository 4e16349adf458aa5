package dev.punctual.internal.endpoint;

import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.punctual.CloseReason;
import dev.punctual.CloseReason.Kind;
import dev.punctual.CloseReason.Refusal;
import dev.punctual.Connection;
import dev.punctual.Server;
import dev.punctual.ServerCounter;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.socket.tcp.TunnelSettings;
import dev.punctual.internal.tls.ServerVerifier;
import dev.punctual.testing.Await;
import dev.punctual.testing.ConnectProxy;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.Proxy;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The handshake timeout is a day, so whatever ends here did not wait for it. */
@Timeout(60)
class AddressRaceTest {
  private static final InetSocketAddress NAME = InetSocketAddress.createUnresolved("localhost", 1);
  private static final ServerVerifier ANY_SERVER = (chain, host) -> {};

  @RegisterExtension final Loopback loopback = new Loopback();
  private final Heard atClient = new Heard();
  private final Heard atServer = new Heard();

  @Test
  void silentAndClosedAddressesAreOvertaken() throws Exception {
    InetSocketAddress live = loopback.server(options(), atServer).localAddress();

    Connection connection = connect(ANY_SERVER, silent(), closed(), silent(), live);

    assertThat(connection.remoteAddress()).isEqualTo(live);
    assertCarries(connection, atServer);
  }

  @Test
  void aSlowAddressThatLosesIsClosedAndNeverReachesAListener() throws Exception {
    Server server = loopback.server(options(), atServer);
    Proxy slow = loopback.proxy(server.localAddress());
    slow.toClient = Proxy.DROP;

    Connection connection = connect(ANY_SERVER, slow.address(), server.localAddress());
    slow.mend();

    assertCarries(connection, atServer);
    Await.until("the loser is gone", () -> server.count(ServerCounter.HANDSHAKES) == 0);
    assertThat(atClient.opened).containsExactly(connection);
    assertThat(atServer.opened).hasSize(1);
  }

  @Test
  void aServerThatSaysNoOutweighsAddressesThatSayNothing() throws Exception {
    Server full = loopback.server(Server.builder(Loopback.IDENTITY).maxConnections(1), atServer);
    loopback.client(options()).connect(full.localAddress(), new Heard());

    CloseReason reason = failure(ANY_SERVER, closed(), full.localAddress(), silent(), closed());

    assertThat(reason.refusal()).contains(Refusal.TURNED_AWAY);
  }

  @Test
  void aRejectedCertificateEndsTheRace() throws Exception {
    InetSocketAddress live = loopback.server(options(), atServer).localAddress();
    ServerVerifier none =
        (chain, host) -> {
          throw new CertificateException("not this one");
        };

    assertThat(failure(none, silent(), live).kind()).isEqualTo(Kind.CERTIFICATE_REJECTED);
  }

  @Test
  void aNameWithoutAnAddressIsAnUnknownHost() throws Exception {
    ClientEndpoint client =
        client(
            name -> {
              throw new UnknownHostException();
            });

    assertThat(
            catchThrowableOfType(
                    ConnectionEnded.class, () -> client.connect(NAME, ANY_SERVER, atClient))
                .ending()
                .refusal())
        .contains(Refusal.UNKNOWN_HOST);
  }

  @Test
  void aProxyThatTheSystemNamesFindsAHostThatWeCannot() throws Exception {
    Server server = loopback.server(Server.builder(Loopback.IDENTITY).tcp(), atServer);
    ConnectProxy proxy = loopback.closeLater(new ConnectProxy(server.localAddress()));
    ProxySelector before = ProxySelector.getDefault();
    loopback.closeLater((AutoCloseable) () -> ProxySelector.setDefault(before));
    ProxySelector.setDefault(ProxySelector.of(proxy.address()));
    ClientEndpoint client =
        client(
            name -> {
              if (name.isUnresolved()) {
                throw new UnknownHostException();
              }
              return List.of(name);
            });

    assertCarries(client.connect(NAME, ANY_SERVER, atClient), atServer);
    assertThat(proxy.requests.get(0)).startsWith("CONNECT localhost:1 ");
  }

  @Test
  void lookUpsThatHangHoldUpNeitherOtherConnectionsNorTheClose() throws Exception {
    InetSocketAddress live = loopback.server(options(), atServer).localAddress();
    ClientEndpoint client =
        client(
            server -> {
              if (server.isUnresolved()) {
                Await.opening(new CountDownLatch(1));
              }
              return List.of(server);
            });
    List<CompletableFuture<Connection>> hanging = new ArrayList<>();
    while (hanging.size() < 20) {
      hanging.add(
          client.connectAsync(NAME, ANY_SERVER, new Heard(), same -> same, ConnectionEnded::new));
    }

    assertCarries(client.connect(live, ANY_SERVER, atClient), atServer);
    client.close();

    for (CompletableFuture<Connection> attempt : hanging) {
      assertThat(attempt)
          .failsWithin(Await.PATIENCE)
          .withThrowableThat()
          .withMessageContaining("the client was closed");
    }
  }

  @Test
  @SuppressWarnings("AddressSelection") // Literal addresses.
  void familiesAlternateFromTheOneThatTheSystemPrefers() throws Exception {
    List<InetAddress> found = new ArrayList<>();
    for (String address : "::a ::b ::b ::c ::d ::e ::f ::10 1.1.1.1 2.2.2.2".split(" ", -1)) {
      found.add(InetAddress.getByName(address));
    }

    assertThat(ServerAddresses.alternateFamilies(found))
        .extracting(found::indexOf)
        .containsExactly(0, 8, 1, 9, 3, 4, 5, 6);
  }

  private InetSocketAddress silent() throws IOException {
    return (InetSocketAddress)
        loopback.closeLater(new DatagramSocket(Loopback.ANY_PORT)).getLocalSocketAddress();
  }

  private static InetSocketAddress closed() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(Loopback.ANY_PORT)) {
      return (InetSocketAddress) socket.getLocalSocketAddress();
    }
  }

  private CloseReason failure(ServerVerifier verifier, InetSocketAddress... addresses) {
    return catchThrowableOfType(ConnectionEnded.class, () -> connect(verifier, addresses)).ending();
  }

  private Connection connect(ServerVerifier verifier, InetSocketAddress... addresses)
      throws Exception {
    return client(name -> List.of(addresses)).connect(NAME, verifier, atClient);
  }

  private ClientEndpoint client(ServerAddresses.Lookup lookup) throws IOException {
    EndpointSettings patient =
        new EndpointSettings(options().handshakeTimeout(Duration.ofDays(1)).build(), null);
    return loopback.closeLater(new ClientEndpoint(patient, TunnelSettings.DEFAULTS, lookup));
  }
}
