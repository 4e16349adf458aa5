package dev.punctual;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.CONNECTION_ID_LIMIT_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.FLOW_CONTROL_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_LIMIT_ERROR;
import static dev.punctual.testing.Loopback.assertCarries;
import static dev.punctual.testing.Loopback.options;
import static dev.punctual.testing.RawClient.varints;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.punctual.CloseReason.Kind;
import dev.punctual.dtp.internal.ProtocolViolation.Code;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.internal.wire.QuicFrameType;
import dev.punctual.testing.Await;
import dev.punctual.testing.CapturedLog;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.RawClient;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A peer that breaks the rules after its handshake loses its connection, and nobody else does. */
class MisbehavingPeerTest {
  private static final long HUGE = Integer.MAX_VALUE - 16;
  private static final int LARGEST_BLOCK = ConnectionOptions.defaults().maxBlockBytes();
  private static final int ACK = 0x02;
  private static final int STREAM_WITH_OFFSET_AND_LENGTH = 0x0e;
  private static final int FIN_BIT = 0x01;
  private static final int DATAGRAM_WITH_LENGTH = 0x31;
  private static final int ACK_RECEIVE_TIMESTAMPS = 0x03178307;

  @RegisterExtension final Loopback loopback = new Loopback();
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final Heard atServer = new Heard();
  private Server server;
  private Connection bystander;
  private RawClient peer;
  private Connection toPeer;

  @BeforeEach
  void connectBoth() throws Exception {
    server = loopback.server(options(), atServer);
    bystander = loopback.client(options()).connect(server.localAddress(), new Heard());
    atServer.connection();
    peer = loopback.closeLater(new RawClient(server.localAddress(), UnaryOperator.identity()));
    peer.connect();
    toPeer = atServer.connection();
  }

  @AfterEach
  void theOtherCallGoesOn() throws Exception {
    assertCarries(bystander, atServer);
    assertThat(log.records).extracting(entry -> entry.getMessage() + entry.getThrown()).isEmpty();
  }

  @Test
  void aJumboPacketNeedsNoProbeBeforeIt() throws Exception {
    byte[] block = Loopback.payload(8900);

    peer.send(varints(STREAM_WITH_OFFSET_AND_LENGTH | FIN_BIT, 2, 0, block.length), block);

    assertThat(atServer.block().data()).isEqualTo(block);
  }

  static Stream<Arguments> badFrames() {
    return Stream.of(
        arguments("huge CRYPTO", varints(QuicFrameType.CRYPTO, 0, HUGE), FRAME_ENCODING_ERROR),
        arguments("huge NEW_TOKEN", varints(QuicFrameType.NEW_TOKEN, HUGE), FRAME_ENCODING_ERROR),
        arguments("huge DATAGRAM", varints(DATAGRAM_WITH_LENGTH, HUGE), FRAME_ENCODING_ERROR),
        arguments(
            "huge close", varints(QuicFrameType.TRANSPORT_CLOSE, 1, 0, HUGE), FRAME_ENCODING_ERROR),
        arguments(
            "huge STREAM",
            varints(STREAM_WITH_OFFSET_AND_LENGTH, 2, 0, HUGE),
            FRAME_ENCODING_ERROR),
        arguments("huge count of ranges", varints(ACK, 0, 0, HUGE, 0), FRAME_ENCODING_ERROR),
        arguments("huge block", varints(BlockInfo.TYPE, 2, HUGE, 0, 0), FLOW_CONTROL_ERROR),
        arguments("data past a stream's credit", oneByte(0, LARGEST_BLOCK), FLOW_CONTROL_ERROR),
        arguments("a stream past the credit", oneByte(1 << 20, 0), STREAM_LIMIT_ERROR),
        arguments("an ACK for unsent packets", varints(ACK, HUGE, 0, 0, HUGE), PROTOCOL_VIOLATION),
        arguments("a server's frame", varints(QuicFrameType.HANDSHAKE_DONE), PROTOCOL_VIOLATION),
        arguments("more TLS", varints(QuicFrameType.CRYPTO, 0, 1, 0), PROTOCOL_VIOLATION),
        arguments(
            "an ID never issued",
            varints(QuicFrameType.RETIRE_CONNECTION_ID, 99),
            PROTOCOL_VIOLATION));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void badFrames(String name, byte[] frame, Code error) throws Exception {
    peer.send(frame);

    assertClosedWith(error);
  }

  @Test
  void blocksThatNeverFinishHoldNoMoreThanTheirCredit() throws Exception {
    // Claims of 32 GB in all, and then just enough data to pass the connection's credit.
    for (int first = 0; first < 16_000; first += 100) {
      byte[][] claims = new byte[100][];
      for (int i = 0; i < claims.length; i++) {
        claims[i] = varints(BlockInfo.TYPE, streamOf(first + i), LARGEST_BLOCK, 0, 0);
      }
      peer.send(claims);
    }
    untilClosed(block -> peer.send(oneByte(block, LARGEST_BLOCK - 1)));

    assertClosedWith(FLOW_CONTROL_ERROR);
    assertThat(atServer.cancelled)
        .isNotEmpty()
        .allMatch(block -> block.reason() == CancelledBlock.Reason.CONNECTION_CLOSED);
  }

  @Test
  void endlessRepairGroupsAreCutOff() throws Exception {
    untilClosed(
        packet -> {
          byte[][] symbols = new byte[20][];
          for (int i = 0; i < symbols.length; i += 2) {
            symbols[i] = varints(RepairHeader.TYPE, streamOf(packet * 10 + i / 2), 0, 200, 2, 1, 2);
            symbols[i + 1] = new byte[100];
          }
          peer.send(symbols);
        });

    assertClosedWith(PROTOCOL_VIOLATION);
  }

  @Test
  void hoardedConnectionIdsAreCutOff() throws Exception {
    untilClosed(count -> peer.send(newConnectionId(count + 1, 0)));

    assertClosedWith(CONNECTION_ID_LIMIT_ERROR);
  }

  @Test
  void churnedConnectionIdsAreCutOff() throws Exception {
    untilClosed(count -> peer.send(newConnectionId(count + 1, count + 1)));

    assertClosedWith(CONNECTION_ID_LIMIT_ERROR);
  }

  @Test
  void impossibleTimestampsLeaveTheEstimateSane() throws Exception {
    long targetBefore = toPeer.estimate().targetBitsPerSecond();

    peer.send(varints(ACK_RECEIVE_TIMESTAMPS, 0, 0, 0, 0, 1, 0, 1, Varint.MAX));
    peer.send(varints(QuicFrameType.TIMESTAMP, Varint.MAX), varints(ACK, 0, Varint.MAX, 0, 0));

    Await.until(
        "both are processed", () -> !toPeer.isOpen() || toPeer.count(Counter.PACKETS_RECEIVED) > 1);
    NetworkEstimate estimate = toPeer.estimate();
    assertThat(estimate.targetBitsPerSecond()).isLessThanOrEqualTo(2 * targetBefore);
    assertThat(estimate.oneWayDelay()).isGreaterThanOrEqualTo(Duration.ZERO);
    assertThat(estimate.oneWayDelay()).isLessThan(Await.PATIENCE);
    assertThat(estimate.roundTrip()).isPositive().isLessThan(Await.PATIENCE);
  }

  @Test
  void aPathChallengeIsEchoedInAFullSizedPacket() throws Exception {
    peer.send(varints(QuicFrameType.PATH_CHALLENGE), ByteBuffer.allocate(8).putLong(42).array());

    ByteBuffer response = peer.awaitPacket(QuicFrameType.PATH_RESPONSE);

    assertThat(response.getLong(1)).isEqualTo(42);
    assertThat(response.limit()).isGreaterThan(1150);
  }

  @Test
  void thePeersWordsCannotForgeALineInALog() throws Exception {
    byte[] words = ("bye\nSEVERE: forged" + "x".repeat(1000)).getBytes(UTF_8);

    peer.send(varints(QuicFrameType.APPLICATION_CLOSE, 7, words.length), words);

    assertThat(atServer.closeReason().message())
        .contains("application error 7", "bye?SEVERE")
        .hasSizeLessThan(300);
  }

  @Test
  void aBadTransportParameterFailsTheHandshakeWithItsCode() throws Exception {
    long enableTimestamp = 0x7158;
    RawClient other =
        loopback.closeLater(
            new RawClient(server.localAddress(), offer -> offer.put(enableTimestamp, 9)));

    assertThatThrownBy(other::connect).hasMessageContainingAll("TRANSPORT_PARAMETER_ERROR", "7158");
    assertThat(atServer.opened).isEmpty();
  }

  private void untilClosed(IntConsumer sendPacket) throws InterruptedException {
    for (int packet = 0; packet < 1500 && toPeer.isOpen(); packet++) {
      sendPacket.accept(packet);
      if (packet % 50 == 49) {
        Thread.sleep(2); // Keeps the burst within the server's socket buffer.
      }
    }
  }

  private void assertClosedWith(Code error) throws Exception {
    assertThat(peer.awaitClose().code()).isEqualTo(error.wireValue());
    CloseReason reason = atServer.closeReason();
    assertThat(reason.kind()).isEqualTo(Kind.PROTOCOL_ERROR);
    assertThat(reason.message()).contains(error.name());
  }

  private static long streamOf(long clientBlock) {
    return 4 * clientBlock + 2;
  }

  private static byte[] oneByte(long block, long offset) {
    return varints(STREAM_WITH_OFFSET_AND_LENGTH, streamOf(block), offset, 1, 0);
  }

  private static byte[][] newConnectionId(long sequence, long retirePriorTo) {
    byte[] idAndToken = ByteBuffer.allocate(8 + 16).putLong(sequence).array();
    return new byte[][] {
      varints(QuicFrameType.NEW_CONNECTION_ID, sequence, retirePriorTo, 8), idAndToken
    };
  }
}
