package dev.punctual.internal.kwik;

import static dev.punctual.internal.wire.QuicFrameType.CRYPTO;
import static dev.punctual.internal.wire.QuicFrameType.PING;
import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.RawClient.varints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.punctual.Client;
import dev.punctual.CloseReason;
import dev.punctual.CloseReason.Kind;
import dev.punctual.ConnectFailedException;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.ServerCounter;
import dev.punctual.Trust;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.wire.QuicFrameType;
import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import java.nio.ByteBuffer;
import java.security.KeyPairGenerator;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import tech.kwik.agent15.TlsConstants.CipherSuite;
import tech.kwik.agent15.TlsConstants.HandshakeType;
import tech.kwik.agent15.TlsConstants.NamedGroup;
import tech.kwik.agent15.TlsConstants.SignatureScheme;
import tech.kwik.agent15.extension.ApplicationLayerProtocolNegotiationExtension;
import tech.kwik.agent15.extension.ServerPreSharedKeyExtension;
import tech.kwik.agent15.extension.SupportedVersionsExtension;
import tech.kwik.agent15.handshake.ClientHello;
import tech.kwik.agent15.handshake.ServerHello;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.frame.AckFrame;
import tech.kwik.core.frame.ConnectionCloseFrame;
import tech.kwik.core.frame.CryptoFrame;
import tech.kwik.core.impl.Role;

/** Handshake packets that are odd, malformed or too many, against kwik's known weak spots. */
class MisbehavingHandshakeTest {
  private static final long HUGE = Integer.MAX_VALUE - 16;
  private static final int ACK = 0x02;
  private static final int FRAME_ENCODING_ERROR = 0x07;
  private static final int PROTOCOL_VIOLATION = 0x0a;
  private static final int CRYPTO_BUFFER_EXCEEDED = 0x0d;
  private static final int UNEXPECTED_MESSAGE = 0x100 + 10;
  private static final int HANDSHAKE_FAILURE = 0x100 + 40;
  private static final byte[] CERTIFICATE_OF_16_MB = {11, 0, 0, 9, 0, 0, 0, 5, -1, -1, -1, 0, 0};

  @RegisterExtension final Loopback loopback = new Loopback();
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final Heard atServer = new Heard();

  @AfterEach
  void nothingWasLogged() {
    assertThat(log.records).extracting(entry -> entry.getMessage() + entry.getThrown()).isEmpty();
  }

  @Test
  void jumboDatagramsFromStrangersDoNoHarm() throws Exception {
    Server server = loopback.server(Server.builder(Loopback.IDENTITY), atServer);
    InitialPeer peer = clientOf(server);
    byte[] noise = Loopback.payload(8972);

    peer.send(Arrays.copyOf(peer.packet(varints(QuicFrameType.PING, 0, 0, 0)), noise.length));
    for (int firstByte : new int[] {0x40, 0xc0}) {
      noise[0] = (byte) firstByte;
      peer.send(noise);
    }
    peer.send(Loopback.payload(9001));

    assertServes(server);
  }

  static Stream<Arguments> badFrames() {
    return Stream.of(
        arguments("huge CRYPTO", varints(CRYPTO, 0, HUGE), FRAME_ENCODING_ERROR),
        arguments("huge close", varints(0x1c, 1, 0, HUGE), FRAME_ENCODING_ERROR),
        arguments("huge STREAM", varints(0x0a, 2, HUGE), PROTOCOL_VIOLATION),
        arguments("huge NEW_TOKEN", varints(QuicFrameType.NEW_TOKEN, HUGE), PROTOCOL_VIOLATION),
        arguments("huge DATAGRAM", varints(0x31, HUGE), PROTOCOL_VIOLATION),
        arguments("an ACK for unsent packets", varints(ACK, HUGE, 0, 0, HUGE), PROTOCOL_VIOLATION),
        arguments("CRYPTO far ahead", varints(CRYPTO, HUGE, 1, 0), CRYPTO_BUFFER_EXCEEDED),
        arguments("BLOCK_INFO", varints(BlockInfo.TYPE, 2, 1, 0, 0), PROTOCOL_VIOLATION),
        arguments("TIMESTAMP", varints(QuicFrameType.TIMESTAMP, 1), PROTOCOL_VIOLATION),
        arguments("ACK_RECEIVE_TIMESTAMPS", varints(0x03178307, 0, 0, 0, 0, 0), PROTOCOL_VIOLATION),
        arguments("a certificate", crypto(0, CERTIFICATE_OF_16_MB), UNEXPECTED_MESSAGE));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("badFrames")
  void aServerClosesOn(String name, byte[] frames, int error) throws Exception {
    Server server = loopback.server(Server.builder(Loopback.IDENTITY).maxConnections(1), atServer);
    InitialPeer peer = clientOf(server);

    peer.sendFull(peer.packet(frames));

    assertThat(peer.awaitClose().getErrorCode()).isEqualTo(error);
    assertServes(server);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("badFrames")
  void aClientClosesOn(String name, byte[] frames, int error) throws Exception {
    InitialPeer peer = loopback.closeLater(new InitialPeer());
    Future<CloseReason> failure = connectTo(peer);
    peer.becomeServer();

    peer.sendFull(peer.packet(frames));

    assertThat(peer.awaitClose().getErrorCode()).isEqualTo(error);
    assertThat(failure.get().kind()).isIn(Kind.PROTOCOL_ERROR, Kind.HANDSHAKE_FAILED);
  }

  @Test
  void aCertificatesClaimedLengthIsCheckedBeforeItIsAllocated() {
    CheckedCryptoStream stream =
        new CheckedCryptoStream(
            KwikInternals.get(), Role.Client, EncryptionLevel.Handshake, null, null);
    stream.inspectWith(message -> {});

    assertThatThrownBy(() -> stream.add(new CryptoFrame(Handshake.VERSION, CERTIFICATE_OF_16_MB)))
        .hasMessage("a certificate is longer than its message");
  }

  @Test
  void aServerCannotSkipItsCertificateWithAKeyThatWasNeverOffered() throws Exception {
    InitialPeer peer = loopback.closeLater(new InitialPeer());
    Future<CloseReason> failure = connectTo(peer);
    peer.becomeServer();
    ServerHello hello =
        new ServerHello(
            CipherSuite.TLS_AES_128_GCM_SHA256,
            List.of(
                new SupportedVersionsExtension(HandshakeType.server_hello),
                new ServerPreSharedKeyExtension(0)));

    peer.sendFull(peer.packet(crypto(0, hello.getBytes())));

    assertThat(failure.get().message()).contains("pre-shared key");
  }

  @Test
  void aServerWithoutVersionOneIsNamed() throws Exception {
    InitialPeer peer = loopback.closeLater(new InitialPeer());
    Future<CloseReason> failure = connectTo(peer);
    LongHeader first = peer.becomeServer();

    int versionTwo = 0x6b3343cf;
    peer.send(
        longHeader(0, first.sourceId(), first.destinationId(), 27).putInt(versionTwo).array());

    assertThat(failure.get().kind()).isEqualTo(Kind.HANDSHAKE_FAILED);
    assertThat(failure.get().message()).contains("QUIC version 1");
  }

  @Test
  void anotherVersionIsOfferedVersionOneButASmallDatagramGetsNothing() throws Exception {
    InitialPeer peer = clientOf(loopback.server(options(), atServer));

    peer.send(peer.packet(varints(PING)));
    peer.send(longHeader(0x1a2a3a4a, peer.otherId, new byte[8], 1199).array());
    peer.send(longHeader(0x1a2a3a4a, peer.otherId, peer.ownId, 1200).array());

    byte[] expected = longHeader(0, peer.ownId, peer.otherId, 27).putInt(1).array();
    byte[] answer = peer.receive();
    assertThat(Arrays.copyOfRange(answer, 1, answer.length))
        .isEqualTo(Arrays.copyOfRange(expected, 1, expected.length));
  }

  @Test
  void aHelloMayComeInPiecesOutOfOrderCoalescedAndPadded() throws Exception {
    InitialPeer peer = clientOf(loopback.server(options(), atServer));
    byte[] hello = hello(peer, CipherSuite.TLS_AES_128_GCM_SHA256);

    peer.sendFull(peer.packet(crypto(100, Arrays.copyOfRange(hello, 100, hello.length))));
    peer.sendFull(
        peer.packet(crypto(0, Arrays.copyOf(hello, 50))),
        peer.packet(crypto(50, Arrays.copyOfRange(hello, 50, 100))));

    assertThat(peer.await(CryptoFrame.class).getStreamData()[0])
        .isEqualTo(HandshakeType.server_hello.value);
  }

  @Test
  void aHelloInEndlessPiecesIsRefused() throws Exception {
    InitialPeer peer = clientOf(loopback.server(options(), atServer));

    for (int packet = 0; packet < 3; packet++) {
      ByteBuffer pieces = ByteBuffer.allocate(1000);
      for (int piece = 0; piece < 200; piece++) {
        pieces.put(crypto(100 + 2 * (200 * packet + piece), new byte[1]));
      }
      peer.sendFull(peer.packet(pieces.array()));
    }

    assertThat(peer.awaitClose().getErrorCode()).isEqualTo(CRYPTO_BUFFER_EXCEEDED);
  }

  @Test
  void ackRangesThatTogetherGoBelowZeroAreRefused() throws Exception {
    InitialPeer peer = clientOf(loopback.server(options(), atServer));
    peer.sendFull(peer.packet(varints(PING)));
    peer.await(AckFrame.class);

    peer.sendFull(peer.packet(varints(ACK, 0, 0, 1, 0, 0, 0)));

    assertThat(peer.awaitClose().getErrorCode()).isEqualTo(FRAME_ENCODING_ERROR);
  }

  @Test
  void chaChaAloneIsRefused() throws Exception {
    InitialPeer peer = clientOf(loopback.server(options(), atServer));

    peer.sendFull(peer.packet(crypto(0, hello(peer, CipherSuite.TLS_CHACHA20_POLY1305_SHA256))));

    ConnectionCloseFrame close = peer.awaitClose();
    assertThat(close.getErrorCode()).isEqualTo(HANDSHAKE_FAILURE);
    assertThat(close.getReasonPhrase()).contains("AES_128_GCM").doesNotContain("CHACHA");
  }

  @Test
  void anUnprovenAddressGetsAtMostThreeTimesWhatItSent() throws Exception {
    Identity large =
        Identity.selfSigned(
            IntStream.range(0, 400).mapToObj(i -> "host" + i + ".example").toArray(String[]::new));
    Server server = loopback.server(Server.builder(large), atServer);
    InitialPeer peer = clientOf(server);

    peer.sendFull(peer.packet(crypto(0, hello(peer, CipherSuite.TLS_AES_256_GCM_SHA384))));
    int answerBytes = peer.receive().length;
    Thread.sleep(400); // Past the first probe timeout.

    assertThat(answerBytes + peer.drainBytes()).isBetween(2400, 3 * 1200);
  }

  @Test
  void handshakesThatSayNoHelloCannotKeepAClientOut() throws Exception {
    Server server = loopback.server(Server.builder(Loopback.IDENTITY).maxHandshakes(8), atServer);

    for (int started = 0; started < 12; started++) {
      InitialPeer peer = clientOf(server);
      peer.sendFull(peer.packet(varints(PING)));
      if (started >= 2) {
        peer.follow(peer.receive());
        peer.sendFull(peer.packet(varints(PING)));
      }
      peer.await(AckFrame.class);
    }

    assertThat(server.count(ServerCounter.HANDSHAKES)).isEqualTo(4);
    assertServes(server);
    assertThat(server.count(ServerCounter.HANDSHAKES_EVICTED)).isEqualTo(9);
  }

  @Test
  void handshakesThatAreClosedAtOnceLeadToRetry() throws Exception {
    Server server = loopback.server(Server.builder(Loopback.IDENTITY).maxHandshakes(8), atServer);
    for (int failed = 0; failed < 4; failed++) {
      InitialPeer peer = clientOf(server);
      peer.sendFull(peer.packet(varints(CRYPTO, 0, HUGE)));
      peer.awaitClose();
    }

    InitialPeer next = clientOf(server);
    next.sendFull(next.packet(varints(PING)));

    assertThat(isRetry(next.receive())).isTrue();
    assertServes(server);
  }

  @Test
  void aTokenWorksOnlyFromItsAddressAndAStalledHandshakeGivesUpItsPlace() throws Exception {
    Server server =
        loopback.server(
            Server.builder(Loopback.IDENTITY)
                .maxHandshakes(1)
                .options(options().handshakeTimeout(Duration.ofMillis(100)).build()),
            atServer);
    InitialPeer owner = clientOf(server);
    owner.sendFull(owner.packet(varints(PING)));
    byte[] retry = owner.receive();
    InitialPeer other = clientOf(server);
    other.follow(retry);

    other.sendFull(other.packet(varints(PING)));
    assertThat(isRetry(other.receive())).isTrue();

    owner.follow(retry);
    owner.sendFull(owner.packet(varints(PING)));
    owner.await(AckFrame.class);
    Await.until("it is over", () -> server.count(ServerCounter.HANDSHAKES) == 0);
  }

  @Test
  void packetsThatCannotBeOpenedTakeNoPlace() throws Exception {
    Server server = loopback.server(Server.builder(Loopback.IDENTITY).maxConnections(1), atServer);
    InitialPeer peer = clientOf(server);

    for (int i = 0; i < 50; i++) {
      peer.otherId[0]++; // The keys follow from the ID, so they no longer fit.
      peer.sendFull(peer.packet(varints(PING)));
    }

    assertServes(server);
  }

  private InitialPeer clientOf(Server server) throws Exception {
    return loopback.closeLater(new InitialPeer()).asClientOf(server.localAddress());
  }

  private void assertServes(Server server) throws Exception {
    assertCarries(loopback.client(options()).connect(server.localAddress(), new Heard()), atServer);
  }

  private Future<CloseReason> connectTo(InitialPeer peer) throws Exception {
    Client client = loopback.closeLater(Client.builder().trust(Trust.insecure()).build());
    FutureTask<CloseReason> failure =
        new FutureTask<>(
            () ->
                catchThrowableOfType(
                        ConnectFailedException.class,
                        () -> client.connect(peer.address(), new Heard()))
                    .reason());
    new Thread(failure).start();
    return failure;
  }

  private static boolean isRetry(byte[] datagram) {
    return LongHeader.read(datagram, 0, datagram.length).type() == LongHeader.Type.RETRY;
  }

  private static byte[] hello(InitialPeer peer, CipherSuite suite) throws Exception {
    KeyPairGenerator keys = KeyPairGenerator.getInstance("EC");
    keys.initialize(256);
    return new ClientHello(
            "localhost",
            keys.generateKeyPair().getPublic(),
            false,
            List.of(suite),
            List.of(SignatureScheme.ecdsa_secp256r1_sha256),
            NamedGroup.secp256r1,
            List.of(
                new ApplicationLayerProtocolNegotiationExtension("punctual"),
                ParameterExtension.encode(
                    KwikInternals.get(), ParameterExtension.offer(options().build(), peer.ownId))),
            null,
            ClientHello.PskKeyEstablishmentMode.none)
        .getBytes();
  }

  private static byte[] crypto(int offset, byte[] data) {
    byte[] header = varints(CRYPTO, offset, data.length);
    return ByteBuffer.allocate(header.length + data.length).put(header).put(data).array();
  }

  private static ByteBuffer longHeader(int version, byte[] to, byte[] from, int sizeBytes) {
    ByteBuffer packet = ByteBuffer.allocate(sizeBytes).put((byte) 0xc0).putInt(version);
    return packet.put((byte) to.length).put(to).put((byte) from.length).put(from);
  }
}
