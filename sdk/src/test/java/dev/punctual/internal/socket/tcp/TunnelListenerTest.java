package dev.punctual.internal.socket.tcp;

import static dev.punctual.testing.Loopback.ANY_PORT;
import static dev.punctual.testing.Loopback.IDENTITY;
import static dev.punctual.testing.Loopback.options;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.Server;
import dev.punctual.internal.admission.Limits;
import dev.punctual.internal.admission.TunnelPlaces;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import dev.punctual.internal.tls.SelfSigned;
import dev.punctual.testing.Await;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A server's TCP port, against hand-written clients. */
@Timeout(60)
class TunnelListenerTest {
  /** Its key is the example of RFC 6455. */
  private static final String REQUEST =
      """
      GET /any HTTP/1.1\r
      Host: a\r
      upgrade: WebSocket\r
      Connection: keep-alive, Upgrade\r
      Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r
      Sec-WebSocket-Version: 13\r
      Sec-WebSocket-Protocol: chat, punctual-quic\r
      \r
      """;

  private static final String STRAY = "\202\225\0\0\0\0" + "\0".repeat(21);

  @RegisterExtension final Loopback loopback = new Loopback();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void answersADatagramAndAPingThatFollowTheRequestAtOnce(boolean tls) throws Exception {
    Socket socket = secured(connect(listen(patient())), tls);
    ByteBuffer bytes = ByteBuffer.allocate(2000).put(REQUEST.getBytes(ISO_8859_1));
    WebSocketFrames.write(bytes, WebSocketFrames.PING, ByteBuffer.wrap(new byte[] {7}), true, 1);
    WebSocketFrames.write(bytes, WebSocketFrames.BINARY, ofUnknownVersion(), true, 2);

    socket.getOutputStream().write(bytes.array(), 0, bytes.position());

    assertThat(head(socket)).startsWith("HTTP/1.1 101").contains("s3pPLMBiTxaQ9kYGzzhZRbK+xOo=");
    assertThat(socket.getInputStream().readNBytes(4)).containsExactly(0x8a, 1, 7, 0x82);
    byte[] versionNegotiation = socket.getInputStream().readNBytes(socket.getInputStream().read());
    assertThat(ByteBuffer.wrap(versionNegotiation).getInt(1)).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPeerThatDoesNotReadLosesWholeDatagramsAndThenGoesOn(boolean tls) throws Exception {
    BlockingQueue<FourTuple> paths = new LinkedBlockingQueue<>();
    TunnelListener listener =
        loopback.closeLater(
            new TunnelListener(
                ANY_PORT,
                SelfSigned.create(List.of("localhost"), Instant.EPOCH, Instant.now()),
                new PathCollector(paths),
                new TunnelPlaces(new Limits(1, 1, 2, 1)),
                Duration.ofDays(1)));
    Socket socket = secured(connect(listener.localAddress()), tls);
    head(send(socket, REQUEST + STRAY));
    FourTuple path = Await.next(paths, "a datagram");
    int flood = 3000;
    byte[] datagram = Loopback.payload(7001);

    for (int sent = 0; sent < flood; sent++) {
      listener.send(ByteBuffer.wrap(datagram), path, Ecn.NOT_ECT);
    }

    int received = 0;
    DataInputStream in = new DataInputStream(socket.getInputStream());
    for (; in.readUnsignedShort() == 0x827e; received++) {
      assertThat(in.readNBytes(in.readUnsignedShort())).isEqualTo(datagram);
      listener.send(ByteBuffer.allocate(21), path, Ecn.NOT_ECT);
    }
    assertThat(received).isBetween(1, flood / 4);
  }

  @Test
  void refusesWebPagesOtherRequestsAndEndlessOnes() throws Exception {
    Server server = listen(patient());

    assertThat(answerTo(server, REQUEST.replace("Host", "Origin"))).startsWith("HTTP/1.1 403");
    assertThat(answerTo(server, "GET / HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 426");
    assertThat(answerTo(server, REQUEST.replace("punctual-", ""))).startsWith("HTTP/1.1 426");
    assertThat(answerTo(server, "GET /" + "a".repeat(HttpHead.MAX_BYTES))).isEmpty();
    assertThat(answerTo(server, "\0")).isEmpty();
    assertThat(answerTo(server, "\026\003\001\000\004\077\0\0\0")).doesNotContain("HTTP");
  }

  @Test
  void closesWhatNoConnectionUsesWithinTheHandshakeTimeout() throws Exception {
    Server server =
        listen(patient().options(options().handshakeTimeout(Duration.ofMillis(100)).build()));
    Socket silent = connect(server);
    Socket halfOfTls = send(connect(server), "\026\003\001\001");
    Socket upgraded = send(connect(server), REQUEST);

    assertThat(rest(silent) + rest(halfOfTls)).isEmpty();
    assertThat(rest(upgraded)).doesNotContain("HTTP/1.1 4");
  }

  @Test
  void closesATunnelWhoseDatagramsAreForNoConnectionOrTooSmall() throws Exception {
    Server server = listen(patient());

    assertThat(answerTo(server, REQUEST + STRAY.repeat(257))).doesNotContain("HTTP/1.1 4");
    assertThat(answerTo(server, REQUEST + "\202\201\0\0\0\0x")).doesNotContain("HTTP/1.1 4");
  }

  @Test
  void aNewcomerTakesThePlaceOfTheOldestThatSaysNothing() throws Exception {
    Server server = listen(patient().maxHandshakes(2));
    Socket oldest = connect(server);
    Socket younger = connect(server);

    assertThat(head(send(connect(server), REQUEST))).startsWith("HTTP/1.1 101");
    assertThat(rest(oldest)).isEmpty();
    assertThat(head(send(younger, REQUEST))).startsWith("HTTP/1.1 101");
  }

  @Test
  void aTakenPortIsNamedAndAClosedServerFreesItsOwn() throws Exception {
    Server server = listen(patient());
    InetSocketAddress address = server.tcpAddress().orElseThrow();
    Socket open = send(connect(server), REQUEST);
    head(open);

    assertThat(address).isEqualTo(server.localAddress());
    assertThatThrownBy(() -> listen(patient().tcp(address)))
        .isInstanceOf(BindException.class)
        .hasMessageContaining("TCP port " + address.getPort());
    server.close();

    assertThat(rest(open)).isEmpty();
    new ServerSocket(address.getPort(), 1, address.getAddress()).close();
  }

  /** Whatever it closes did not wait for a timeout. */
  private static Server.Builder patient() {
    return Server.builder(IDENTITY)
        .options(options().handshakeTimeout(Duration.ofDays(1)).build())
        .tcp();
  }

  private Server listen(Server.Builder builder) throws IOException {
    return loopback.server(builder, new Heard());
  }

  private Socket connect(Server server) throws IOException {
    return connect(server.tcpAddress().orElseThrow());
  }

  private Socket connect(InetSocketAddress server) throws IOException {
    Socket socket = new Socket(server.getAddress(), server.getPort());
    socket.setSoTimeout((int) Await.PATIENCE.toMillis());
    return loopback.closeLater(socket);
  }

  private static Socket secured(Socket plain, boolean tls) throws IOException {
    return tls
        ? OuterTls.ofClient().getSocketFactory().createSocket(plain, "localhost", 1, true)
        : plain;
  }

  private record PathCollector(BlockingQueue<FourTuple> paths) implements Receiver {
    @Override
    public void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
      paths.add(path);
    }

    @Override
    public void onBatchEnd() {}

    @Override
    public void onError(IOException error) {}
  }

  private String answerTo(Server server, String request) throws IOException {
    return rest(send(connect(server), request));
  }

  private static Socket send(Socket socket, String bytes) throws IOException {
    socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
    return socket;
  }

  private static String head(Socket socket) throws IOException {
    StringBuilder head = new StringBuilder();
    for (int next; head.indexOf("\r\n\r\n") < 0 && (next = socket.getInputStream().read()) >= 0; ) {
      head.append((char) next);
    }
    return head.toString();
  }

  /** What comes until the server closes the connection. It throws if the server does not. */
  private static String rest(Socket socket) throws IOException {
    try {
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    } catch (SocketException reset) {
      return "";
    }
  }

  private static ByteBuffer ofUnknownVersion() {
    return ByteBuffer.allocate(1200).put((byte) 0xc0).putInt(0x1a2a3a4a).put((byte) 8).clear();
  }
}
