package dev.punctual.internal.engine;

import static dev.punctual.internal.wire.Bytes.hex;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.punctual.CancelledBlock;
import dev.punctual.ConnectionOptions;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.RecordingListener.Received;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Frames;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The bytes of version 0.1.0. They must never be edited: a change that breaks this test breaks
 * calls with installed copies. Frames are written with the same codecs that read them here.
 */
class FirstReleaseWireTest {
  private static final String PARAMETERS =
      """
      01 02 7a98                    # max_idle_timeout: 15 s
      03 02 45c0                    # max_udp_payload_size: 1472
      04 04 80800000                # initial_max_data: 8 MiB
      07 04 80200000                # initial_max_stream_data_uni: 2 MiB
      08 01 00                      # initial_max_streams_bidi
      09 04 80004000                # initial_max_streams_uni: 16,384
      0a 01 03                      # ack_delay_exponent
      0b 01 19                      # max_ack_delay: 25 ms
      8004ac07 02 4080              # max_receive_timestamps_per_ack: 128
      8004ac26 01 00                # receive_timestamps_exponent
      80007158 01 03                # enable_timestamp
      802c7a01 01 01                # timestamp-support
      802c7a00 07 01 80200000 03 01 # DTP: version, largest block, features, schemes
      """;

  private ScriptedPeer peer;

  @BeforeEach
  void connect() throws Exception {
    TransportParameters parameters = parameters().put(0x03, 1200);
    peer =
        new ScriptedPeer(offer -> offer.putAll(parameters), Frames.USUAL.toArray(Extension[]::new));
  }

  @Test
  void itsParametersAgreeOnEverything() throws Exception {
    Agreement agreement = Negotiation.agree(ConnectionOptions.defaults(), true, parameters());

    assertThat(agreement.extensions())
        .containsExactlyInAnyOrder(
            Extension.RECEIVE_TIMESTAMPS,
            Extension.SEND_TIMESTAMP_FRAMES,
            Extension.RECEIVE_TIMESTAMP_FRAMES,
            Extension.MIN_RTT_CALIBRATION,
            Extension.BLOCK_INFO,
            Extension.TIMESTAMPED_ACKS,
            Extension.REDUNDANCY);
    assertThat(agreement.peer())
        .isEqualTo(new Agreement.Peer(8 << 20, 2 << 20, 16_384, 1472, 25_000, 3, 128, 0, false));
  }

  @Test
  void itUnderstandsOurParameters() throws Exception {
    TransportParameters offer =
        Negotiation.offer(ConnectionOptions.builder().maxBlockBytes(2 << 20).build());

    for (long id : new long[] {0x4ac07, 0x4ac26, 0x7158, 0x2c7a01, 0x2c7a00}) {
      assertThat(offer.bytes(id)).startsWith(parameters().bytes(id));
    }
  }

  @Test
  void itsBlocksArrive() throws Exception {
    peer.send(hex("21 02 05 07 8001d4c0 c00637a1bba1c000  0a 02 03 010203  42f5 8001e848"));
    peer.send(hex("0f 02 03 02 0405  42f5 8001e849"));
    peer.send(hex("21 06 00 00 00 c00637a1bba1c000  0b 06 00  42f5 8001e84a"));
    peer.send(hex("04 0a 00 00  10 80900000  13 80005000  01 000000"));

    assertThat(peer.received)
        .extracting(Received::id, Received::hexData, Received::delivery)
        .containsExactly(
            tuple(0L, "0102030405", Delivery.within(ofMillis(120)).withPriority(7)),
            tuple(1L, "", Delivery.reliable()));
    assertThat(peer.cancelled).extracting(CancelledBlock::id).containsExactly(2L);
  }

  @Test
  void itsRepairRebuildsABlock() throws Exception {
    // Of the source symbols 01020304, 05060708 and 090a, only the second arrives.
    peer.send(hex("0e 02 04 04 05060708"));
    peer.send(hex("21 02 0a 00 8001d4c0 c00637a1bba1c000  7d7a 02 00 0a 03 02 03 0d0e040c"));
    peer.send(hex("21 02 0a 00 8001d4c0 c00637a1bba1c000  7d7a 02 00 0a 03 02 04 fde74f52"));

    assertThat(peer.received).extracting(Received::hexData).containsExactly("0102030405060708090a");
  }

  @Test
  void itsFeedbackSettlesOurBlocks() throws Exception {
    for (int block = 0; block < 3; block++) {
      peer.submit(100, Delivery.reliable());
    }
    peer.pass(38_000);

    peer.send(
        hex(
            """
        83178307 01 00 00 01  01 00 02 800f9448 47d0 # packets 1 and 0, received 2 ms apart
        22 01 00 00 00 c00637a1bba21208              # packet 1 in Unix time
        7d7b 40fa 8001e848                           # packet 0 was the fastest, 2 ms ago
        05 0b 00                                     # stop sending block 2
        42f5 8001f289
        """));

    assertThat(peer.delivered)
        .extracting(DeliveredBlock::latency)
        .containsExactly(ofMillis(19), ofMillis(20));
    assertThat(peer.engine.estimate(peer.nowMicros).minRoundTrip()).isEqualTo(ofMillis(39));
    assertThat(peer.dropped)
        .extracting(DroppedBlock::id, DroppedBlock::reason)
        .containsExactly(tuple(2L, DroppedBlock.Reason.CANCELLED_BY_PEER));
  }

  private static TransportParameters parameters() throws ProtocolViolation {
    return TransportParameters.decode(ByteBuffer.wrap(hex(PARAMETERS)));
  }
}
