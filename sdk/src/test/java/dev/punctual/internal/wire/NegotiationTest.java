package dev.punctual.internal.wire;

import static dev.punctual.Extension.BLOCK_INFO;
import static dev.punctual.Extension.LEGACY_RECEIVE_TIMESTAMPS;
import static dev.punctual.Extension.MIN_RTT_CALIBRATION;
import static dev.punctual.Extension.RECEIVE_TIMESTAMPS;
import static dev.punctual.Extension.RECEIVE_TIMESTAMP_FRAMES;
import static dev.punctual.Extension.REDUNDANCY;
import static dev.punctual.Extension.SEND_TIMESTAMP_FRAMES;
import static dev.punctual.Extension.TIMESTAMPED_ACKS;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.TRANSPORT_PARAMETER_ERROR;
import static dev.punctual.internal.wire.Bytes.hex;
import static dev.punctual.internal.wire.Violations.assertViolation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.ConnectionOptions;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class NegotiationTest {
  private static final ConnectionOptions EVERYTHING =
      ConnectionOptions.builder().enable(Extension.values()).build();

  @ParameterizedTest
  @EnumSource(Extension.class)
  void eitherEndCanSwitchAnExtensionOff(Extension extension) throws Exception {
    ConnectionOptions without = EVERYTHING.toBuilder().disable(extension).build();
    Set<Extension> rest = EnumSet.complementOf(EnumSet.of(extension));
    if (extension == BLOCK_INFO) {
      rest.remove(REDUNDANCY);
    }

    assertThat(agree(EVERYTHING, EVERYTHING)).contains(extension);
    assertThat(agree(without, EVERYTHING)).isEqualTo(rest);
    assertThat(agree(EVERYTHING, without).stream().map(NegotiationTest::seenByPeer))
        .containsExactlyInAnyOrderElementsOf(rest);
  }

  @Test
  void legacyDialectIsOptIn() throws Exception {
    assertThat(agree(ConnectionOptions.defaults(), EVERYTHING)).isEqualTo(Frames.USUAL);
    assertThat(Negotiation.offer(ConnectionOptions.defaults()).bytes(0xff0a002)).isNull();
  }

  @Test
  void plainPeerGetsNoExtensionsAndTheDefaultsOfQuic() throws Exception {
    Agreement agreement = agreeWith("");

    assertThat(agreement.extensions()).isEmpty();
    assertThat(agreement.peer())
        .isEqualTo(new Agreement.Peer(0, 0, 0, 65_527, 25_000, 3, 0, 0, false));
  }

  @Test
  void receiveTimestampsTakeThePeersLimits() throws Exception {
    Agreement agreement = agreeWith("8004ac07 01 05  8004ac26 01 14");

    assertThat(agreement.extensions()).containsExactly(RECEIVE_TIMESTAMPS);
    assertThat(agreement.peer().maxTimestampsPerAck()).isEqualTo(5);
    assertThat(agreement.peer().timestampExponent()).isEqualTo(20);
  }

  @Test
  void revisedTimestampsWinOverVersion02AndBringTheirOwnLimits() throws Exception {
    Agreement agreement = agreeWith("8004ac07 01 05  8004ac26 01 02  9fed5311 01 07");

    assertThat(AckFormat.best(agreement)).isEqualTo(AckFormat.REVISED_RECEIVE_TIMESTAMPS);
    assertThat(agreement.peer().maxTimestampsPerAck()).isEqualTo(7);
    assertThat(agreement.peer().timestampExponent()).isZero();
  }

  @Test
  void newerDialectIsSentWhenBothAreAgreed() throws Exception {
    Agreement agreement = agreeWith("8004ac07 01 05  8ff0a002 01 09  8ff0a003 01 02");

    assertThat(agreement.extensions())
        .containsExactly(RECEIVE_TIMESTAMPS, LEGACY_RECEIVE_TIMESTAMPS);
    assertThat(AckFormat.best(agreement)).isEqualTo(AckFormat.RECEIVE_TIMESTAMPS);
    assertThat(agreement.peer().maxTimestampsPerAck()).isEqualTo(5);
    assertThat(agreement.peer().timestampExponent()).isZero();
  }

  @Test
  void exponentWithoutAMaximumIsIgnored() throws Exception {
    assertThat(agreeWith("8004ac26 01 3f").extensions()).isEmpty();
    assertThat(agreeWith("8004ac07 01 00  8004ac26 01 3f").extensions()).isEmpty();
  }

  @Test
  void enableTimestampNamesWhoSends() throws Exception {
    assertThat(agreeWith("80007158 01 01").extensions()).containsExactly(SEND_TIMESTAMP_FRAMES);
    assertThat(agreeWith("80007158 01 02").extensions()).containsExactly(RECEIVE_TIMESTAMP_FRAMES);
    assertThat(agreeWith("80007158 01 03").extensions())
        .containsExactly(SEND_TIMESTAMP_FRAMES, RECEIVE_TIMESTAMP_FRAMES);
  }

  @Test
  void timestampSupportIsZeroOrOne() throws Exception {
    assertThat(agreeWith("802c7a01 01 00").extensions()).isEmpty();
    assertThat(agreeWith("802c7a01 01 01").extensions()).containsExactly(MIN_RTT_CALIBRATION);
  }

  @Test
  void laterDtpVersionsMayAddFieldsAndBits() throws Exception {
    Agreement agreement = agreeWith("802c7a00 07  09 43e8 3f 3f ffff");

    assertThat(agreement.extensions()).containsExactly(BLOCK_INFO, TIMESTAMPED_ACKS, REDUNDANCY);
    assertThat(agreement.maxBlockBytes()).isEqualTo(1000);
  }

  @Test
  void shorterIdleTimeoutHolds() throws Exception {
    assertThat(agreeWith("01 02 43e8").idleTimeoutMicros()).isEqualTo(1_000_000);
    assertThat(agreeWith("01 01 00").idleTimeoutMicros()).isEqualTo(15_000_000);
    assertThat(agreeWith("01 08 ffffffffffffffff").idleTimeoutMicros()).isEqualTo(15_000_000);
  }

  @ParameterizedTest
  @CsvSource({
    "enable_timestamp 0, 80007158 01 00",
    "enable_timestamp 4, 80007158 01 04",
    "enable_timestamp empty, 80007158 00",
    "timestamp-support 2, 802c7a01 01 02",
    "exponent 21, 8004ac07 01 01 8004ac26 01 15",
    "legacy exponent 21, 8ff0a002 01 01 8ff0a003 01 15",
    "bytes after an integer, 8004ac07 02 0101",
    "DTP version 0, 802c7a00 04 00010101",
    "DTP cut short, 802c7a00 02 0101",
    "ack_delay_exponent 21, 0a 01 15",
    "max_ack_delay 2^14, 0b 04 80004000",
    "max_udp_payload_size 1199, 03 02 44af",
    "more than 2^60 streams, 09 08 d000000000000001",
    "more than 2^60 bidirectional streams, 08 08 d000000000000001",
    "a parameter twice, 04 01 01 04 01 01",
    "a length past the end, 04 bfffffff"
  })
  void badParameterIsATransportParameterError(String what, String digits) {
    assertViolation(TRANSPORT_PARAMETER_ERROR, () -> agreeWith(digits));
  }

  private static Extension seenByPeer(Extension extension) {
    return switch (extension) {
      case SEND_TIMESTAMP_FRAMES -> RECEIVE_TIMESTAMP_FRAMES;
      case RECEIVE_TIMESTAMP_FRAMES -> SEND_TIMESTAMP_FRAMES;
      default -> extension;
    };
  }

  private static Set<Extension> agree(ConnectionOptions own, ConnectionOptions peer)
      throws ProtocolViolation {
    return Negotiation.agree(own, true, Negotiation.offer(peer)).extensions();
  }

  private static Agreement agreeWith(String digits) throws ProtocolViolation {
    return Negotiation.agree(
        EVERYTHING, true, TransportParameters.decode(ByteBuffer.wrap(hex(digits))));
  }
}
