package dev.punctual.interop;

import static dev.punctual.testing.RawClient.varints;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.ConnectionOptions;
import dev.punctual.Server;
import dev.punctual.dtp.internal.ProtocolViolation.Code;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.packet.PacketNumbers;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.TransportParameters;
import dev.punctual.testing.Heard;
import dev.punctual.testing.Loopback;
import dev.punctual.testing.RawClient;
import java.nio.ByteBuffer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A client of another stack speaks draft-ietf-quic-multipath-21 to a server, in the draft's own
 * numbers.
 */
class MultipathWireTest {
  private static final byte[] ID_AND_TOKEN =
      ByteBuffer.allocate(25).put((byte) 8).putLong(0x0102030405060708L).array();

  @RegisterExtension final Loopback loopback = new Loopback();
  private final Heard atServer = new Heard();
  private RawClient peer;

  @Test
  void aPathIsOpenedUsedAndAbandonedAsInTheDraftsExamples() throws Exception {
    // It has no DTP and no timestamps, and waits to be given IDs.
    connect(offer -> offer.put(0x3e, 1).remove(0x2c7a00).remove(0x4ac07).remove(0x1fed5311));
    ByteBuffer offer = peer.awaitFrame(0x3e78);
    assertThat(new long[] {Varint.read(offer), Varint.read(offer), Varint.read(offer), offer.get()})
        .containsExactly(1, 0, 0, 8);
    byte[] serverId = new byte[8];
    offer.get(serverId);
    PacketNumbers path = new PacketNumbers(1);
    peer.send(varints(0x3e78, 1, 0, 0), ID_AND_TOKEN);

    peer.sendOn(
        path, serverId, 0, varints(0x1a), new byte[] {1, 2, 3, 4, 5, 6, 7, 8}, new byte[1200]);
    ByteBuffer answer = peer.awaitPacket(path, 0x1b);
    assertThat(answer.getLong(1)).isEqualTo(0x0102030405060708L);
    assertThat(answer.get(9)).isEqualTo((byte) 0x1a);
    peer.sendOn(
        path,
        serverId,
        1,
        varints(0x1b),
        ByteBuffer.allocate(8).putLong(answer.getLong(10)).array(),
        varints(0x0b, 2, 1, 42));
    assertThat(atServer.block().data()).containsExactly(42);
    ByteBuffer ack = peer.awaitPacket(path, 0x3e);
    assertThat(new byte[] {ack.get(), ack.get(), ack.get()}).containsExactly(0x3e, 1, 1);

    // Its ACK of the new path takes the old one, and it leaves that.
    peer.send(varints(0x3e, 1, 0, 0, 0, 0), varints(0x3e76, 1, 0), varints(0x3e75, 1, 0x3e));
    assertThat(Varint.read(peer.awaitFrame(0x3e75))).isEqualTo(1);
    assertThat(Varint.read(peer.awaitFrame(0x3e7a))).isEqualTo(4);

    // Frames for a path that is gone are ignored.
    peer.send(
        varints(0x3e, 1, 9, 0, 0, 0),
        varints(0x3e79, 1, 7),
        varints(0x3e75, 1, 0),
        varints(0x0b, 6, 1, 43));
    assertThat(atServer.block().data()).containsExactly(43);
  }

  static Stream<Arguments> badFrames() {
    return Stream.of(
        Arguments.of(
            "PATH_ACK past the limit", varints(0x3e, 4, 0, 0, 0, 0), Code.PROTOCOL_VIOLATION),
        Arguments.of("PATH_ABANDON past the limit", varints(0x3e75, 4, 0), Code.PROTOCOL_VIOLATION),
        Arguments.of("PATHS_BLOCKED past the limit", varints(0x3e7b, 4), Code.PROTOCOL_VIOLATION),
        Arguments.of("PATH_CIDS_BLOCKED ahead", varints(0x3e7c, 1, 5), Code.PROTOCOL_VIOLATION),
        Arguments.of(
            "an ID never issued is retired", varints(0x3e79, 1, 0), Code.PROTOCOL_VIOLATION),
        Arguments.of("MAX_PATH_ID too large", varints(0x3e7a, 1L << 32), Code.PROTOCOL_VIOLATION),
        Arguments.of("MAX_PATH_ID below the first", varints(0x3e7a, 2), Code.PROTOCOL_VIOLATION),
        Arguments.of(
            "an empty connection ID", varints(0x3e78, 1, 0, 0, 0), Code.FRAME_ENCODING_ERROR),
        Arguments.of("the only path is abandoned", varints(0x3e75, 0, 0), Code.NO_VIABLE_PATH));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource
  void badFrames(String name, byte[] frame, Code error) throws Exception {
    connect(offer -> offer);

    peer.send(frame);

    assertThat(peer.awaitClose().code()).isEqualTo(error.wireValue());
  }

  @Test
  void theFramesAreRefusedUnlessAgreed() throws Exception {
    connect(offer -> offer.remove(0x3e));

    peer.send(varints(0x3e77, 0, 0));

    assertThat(peer.awaitClose().code()).isEqualTo(Code.PROTOCOL_VIOLATION.wireValue());
  }

  @Test
  void aLimitTooLargeForTheNonceIsRefused() {
    ConnectionOptions options = ConnectionOptions.defaults();

    assertThatThrownBy(
            () -> Negotiation.agree(options, false, Negotiation.offer(options).put(0x3e, 1L << 32)))
        .hasMessageContaining("0x3e");
  }

  private void connect(UnaryOperator<TransportParameters> edit) throws Exception {
    Server server = loopback.server(Loopback.options(), atServer);
    peer = loopback.closeLater(new RawClient(server.localAddress(), edit)).connect();
  }
}
