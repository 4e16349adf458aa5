package dev.punctual.internal.kwik;

import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.RawClient.varints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.Connection;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.wire.QuicFrameType;
import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tech.kwik.agent15.TlsConstants.NamedGroup;
import tech.kwik.agent15.extension.ServerNameExtension;
import tech.kwik.agent15.extension.SupportedGroupsExtension;
import tech.kwik.agent15.handshake.ClientHello;
import tech.kwik.core.frame.CryptoFrame;

/** What a client says first, and what it makes of the answer. */
class HelloTest {
  private static final int HANDSHAKE_FAILURE = 0x100 + 40;

  @RegisterExtension final Loopback loopback = new Loopback();
  private InitialPeer server;
  private CompletableFuture<Connection> attempt;

  @ParameterizedTest
  @CsvSource({
    "media.example, [media.example]",
    "media.example., [media.example]",
    "127.0.0.1, []",
    "127.1, []",
    "::1, []",
    "fe80::1%eth0, []"
  })
  void onlyANameIsSentAsTheServerName(String host, String sent) throws Exception {
    connectAs(host);

    assertThat(extensions(nextHello(), ServerNameExtension.class))
        .extracting(ServerNameExtension::getHostName)
        .hasToString(sent);
  }

  @Test
  void aServerThatRefusesP256IsOfferedX25519AndThenTheErrorSaysWhatWasTried() throws Exception {
    connectAs("localhost");

    for (NamedGroup group : List.of(NamedGroup.secp256r1, NamedGroup.x25519)) {
      List<NamedGroup> offered;
      do { // A ClientHello may come twice.
        offered = extensions(nextHello(), SupportedGroupsExtension.class).get(0).getNamedGroups();
      } while (!offered.contains(group));
      server.sendFull(
          server.packet(varints(QuicFrameType.TRANSPORT_CLOSE, HANDSHAKE_FAILURE, 0, 0)));
    }

    assertThat(attempt)
        .failsWithin(Await.PATIENCE)
        .withThrowableThat()
        .withMessageContainingAll("P-256 or X25519", "AES-GCM", "TLS alert 40");
  }

  @Test
  void aPreferredAddressGivesItsIdAndTokenOrIsMalformed() throws Exception {
    byte[] parameter = Loopback.payload(24 + 1 + 5 + 16);
    parameter[24] = 5;

    PreferredAddress preferred = PreferredAddress.decode(parameter);

    assertThat(preferred.connectionId()).isEqualTo(Arrays.copyOfRange(parameter, 25, 30));
    assertThat(preferred.resetToken()).isEqualTo(Arrays.copyOfRange(parameter, 30, 46));
    for (int sizeBytes : new int[] {0, 24, 41, 45, 47}) {
      assertThatThrownBy(() -> PreferredAddress.decode(Arrays.copyOf(parameter, sizeBytes)))
          .isInstanceOf(ProtocolViolation.class);
    }
  }

  /** The name is given to the test's own address, and never looked up. */
  private void connectAs(String host) throws Exception {
    server = loopback.closeLater(new InitialPeer());
    InetAddress named = InetAddress.getByAddress(host, server.address().getAddress().getAddress());
    attempt =
        loopback
            .client(options())
            .connectAsync(new InetSocketAddress(named, server.address().getPort()), new Heard());
  }

  private ClientHello nextHello() throws Exception {
    CryptoFrame frame =
        (CryptoFrame)
            server.open(server.serveNextClient()).stream()
                .filter(CryptoFrame.class::isInstance)
                .findFirst()
                .orElseThrow();
    return new ClientHello(ByteBuffer.wrap(frame.getStreamData()), null);
  }

  private static <T> List<T> extensions(ClientHello hello, Class<T> type) {
    return hello.getExtensions().stream().filter(type::isInstance).map(type::cast).toList();
  }
}
