package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.internal.wire.Bytes.hex;
import static dev.punctual.internal.wire.Violations.assertViolation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Extension;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameReaderTest {
  @ParameterizedTest
  @CsvSource({
    "RECEIVE_TIMESTAMPS, 83178307 00000000 00",
    "RECEIVE_TIMESTAMPS, 83178308 00000000 000000 00",
    "TIMESTAMPED_ACKS, 22 00000000 01",
    "TIMESTAMPED_ACKS, 23 00000000 000000 01",
    "RECEIVE_TIMESTAMP_FRAMES, 42f5 01",
    "MIN_RTT_CALIBRATION, 42f5 01",
    "MIN_RTT_CALIBRATION, 7d7b 01 01",
    "BLOCK_INFO, 20 02 01 00 00",
    "BLOCK_INFO, 21 02 01 00 00 01",
    "REDUNDANCY, 7d7a 02 00 01 01 01 01 ff"
  })
  void frameNeedsItsExtensionAndAllItsBytes(Extension extension, String digits) throws Exception {
    byte[] frame = hex(digits);

    assertThat(Frames.read(frame, Set.of(extension)).all).hasSize(1);
    assertViolation(PROTOCOL_VIOLATION, () -> Frames.read(frame, Set.of()));
    for (int length = 1; length < frame.length; length++) {
      byte[] part = Arrays.copyOf(frame, length);
      assertViolation(FRAME_ENCODING_ERROR, () -> Frames.read(part, Set.of(extension)));
    }
  }

  @Test
  void timestampIsRefusedByAnEndThatOnlySendsThem() {
    assertViolation(
        PROTOCOL_VIOLATION,
        () -> Frames.read(hex("42f5 01"), Set.of(Extension.SEND_TIMESTAMP_FRAMES)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"83178309 00 00000000 00", "8317830a 00 00000000 000000 00"})
  void pathAckIsAProtocolViolationWithoutMultipath(String digits) {
    assertViolation(
        PROTOCOL_VIOLATION, () -> Frames.read(hex(digits), EnumSet.allOf(Extension.class)));
  }

  @Test
  void plainTypeHasTimestampsOnlyInTheLegacyDialect() throws Exception {
    Set<Extension> legacy = Set.of(Extension.LEGACY_RECEIVE_TIMESTAMPS);

    assertThat(Frames.read(hex("02 00000000 01 00 01 20"), legacy).acks.get(0).timestamps())
        .containsEntry(0L, 32L);
    assertThat(Frames.read(hex("02 00000000"), Frames.USUAL).acks.get(0).format())
        .isEqualTo(AckFormat.PLAIN);
    assertViolation(FRAME_ENCODING_ERROR, () -> Frames.read(hex("02 00000000"), legacy));
  }

  @ParameterizedTest
  @CsvSource({
    "an unknown type, 1f",
    "DATAGRAM, 31 01 ff",
    "a type that is PING in its low bits, c000000100000001",
    "STREAM longer than its packet, 0a 02 bfffffff",
    "STREAM past 2^62, 0e 02 ffffffffffffffff 01 ff",
    "MAX_STREAMS above 2^60, 13 d000000000000001",
    "CRYPTO longer than its packet, 06 00 bfffffff",
    "an empty NEW_TOKEN, 07 00",
    "a close reason longer than its packet, 1c 00 00 bfffffff",
    "an empty connection ID, 18 01 00 00 00000000000000000000000000000000",
    "a connection ID that retires itself, 18 01 02 01 aa 00000000000000000000000000000000",
    "REPAIR with no source symbols, 7d7a 02 00 01 00 01 00 ff",
    "REPAIR with the index of a source symbol, 7d7a 02 00 01 01 01 00 ff"
  })
  void malformedFrameIsAnEncodingError(String what, String digits) {
    assertViolation(FRAME_ENCODING_ERROR, () -> Frames.read(hex(digits), Frames.USUAL));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "4001"})
  void emptyPacketOrLongTypeIsAProtocolViolation(String digits) {
    assertViolation(PROTOCOL_VIOLATION, () -> Frames.read(hex(digits), Frames.USUAL));
  }

  @ParameterizedTest
  @ValueSource(strings = {"42f501 1e 0200000000", "0200000000 1e 42f501"})
  void ackIsHandledAfterItsTimestampWhereverThatStands(String digits) throws Exception {
    assertThat(Frames.read(hex(digits), Frames.USUAL).names())
        .containsSubsequence("TIMESTAMP", "ACK");
  }

  @ParameterizedTest
  @CsvSource({
    "42f501, false, false",
    "0200000000 42f501 7d7b0101 00, false, false",
    "831783070000000000 220000000001, false, false",
    "01, true, false",
    "2002010000, true, false",
    "1a0102030405060708 0000, true, true"
  })
  void classifiesPackets(String digits, boolean ackEliciting, boolean onlyProbing)
      throws Exception {
    FrameReader reader = new FrameReader(Frames.USUAL, 3, 0);

    Frames.read(hex(digits), reader);

    assertThat(reader.wasAckEliciting()).isEqualTo(ackEliciting);
    assertThat(reader.wasOnlyProbing()).isEqualTo(onlyProbing);
  }
}
