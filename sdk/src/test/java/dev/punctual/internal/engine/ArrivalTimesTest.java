package dev.punctual.internal.engine;

import static dev.punctual.Extension.RECEIVE_TIMESTAMPS;
import static dev.punctual.Extension.RECEIVE_TIMESTAMP_FRAMES;
import static dev.punctual.Extension.SEND_TIMESTAMP_FRAMES;
import static dev.punctual.internal.engine.ScriptedPeer.ack;
import static dev.punctual.internal.wire.Bytes.integers;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.wire.QuicFrameType;
import java.time.Duration;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;

/**
 * What a sender makes of each kind of feedback. A first packet takes 20 ms each way; a second takes
 * 25 ms forward and 45 ms back, which only a timestamp can tell apart.
 */
class ArrivalTimesTest {
  private static final int RECEIVE_TIMESTAMPS_ACK = 0x03178307;
  private static final long PEER_AHEAD_MICROS = 3_600_000_000L;

  private ScriptedPeer peer;

  @Test
  void receiveTimestampGivesTheOneWayDelay() throws Exception {
    peer = new ScriptedPeer(RECEIVE_TIMESTAMPS);

    exchange(20, 20, micros -> stampedAck(0, micros));

    assertThat(exchange(25, 45, micros -> stampedAck(1, micros))).isEqualTo(ofMillis(25));
  }

  @Test
  void timestampedAckGivesTheOneWayDelay() throws Exception {
    peer = new ScriptedPeer(Extension.TIMESTAMPED_ACKS);

    exchange(20, 20, micros -> integers(0x22, 0, 0, 0, 0, micros));

    assertThat(exchange(25, 45, micros -> integers(0x23, 1, 0, 0, 0, 7, 8, 9, micros)))
        .isEqualTo(ofMillis(25));
  }

  @Test
  void largestTimestampFrameCountsAtThePeersExponentLessTheAckDelay() throws Exception {
    peer =
        new ScriptedPeer(
            offer -> offer.put(0x0a, 2), SEND_TIMESTAMP_FRAMES, RECEIVE_TIMESTAMP_FRAMES);

    exchange(20, 20, micros -> integers(QuicFrameType.TIMESTAMP, micros / 4, 0x02, 0, 0, 0, 0));
    Duration latency =
        exchange(
            25,
            45,
            micros ->
                integers(
                    0x02,
                    1,
                    8_000 / 4,
                    0,
                    0,
                    QuicFrameType.TIMESTAMP,
                    (micros + 8_000) / 4,
                    QuicFrameType.TIMESTAMP,
                    1));

    assertThat(latency).isEqualTo(ofMillis(25));
  }

  @Test
  void roundTripIgnoresTimestamps() throws Exception {
    peer = new ScriptedPeer(SEND_TIMESTAMP_FRAMES, RECEIVE_TIMESTAMP_FRAMES);

    exchange(20, 20, micros -> integers(QuicFrameType.TIMESTAMP, 1, 0x02, 0, 0, 0, 0));
    exchange(20, 20, micros -> integers(QuicFrameType.TIMESTAMP, Varint.MAX, 0x02, 1, 0, 0, 0));

    assertThat(peer.engine.estimate(peer.nowMicros).roundTrip()).isEqualTo(ofMillis(40));
  }

  @Test
  void withoutTimestampsExtraDelayCountsAsForward() throws Exception {
    peer = new ScriptedPeer();

    exchange(20, 20, micros -> ack(0, 0));

    assertThat(exchange(25, 45, micros -> ack(1, 1))).isEqualTo(ofMillis(50));
  }

  @Test
  void missingOrImpossibleTimestampsFallBackToTheRoundTrip() throws Exception {
    peer = new ScriptedPeer(RECEIVE_TIMESTAMPS);
    exchange(20, 20, micros -> stampedAck(0, micros));

    assertThat(exchange(25, 45, micros -> ack(1, 1))).isEqualTo(ofMillis(50));
    assertThat(exchange(25, 35, micros -> integers(RECEIVE_TIMESTAMPS_ACK, 2, 0, 0, 0, 0)))
        .isEqualTo(ofMillis(40));
    assertThat(exchange(25, 45, micros -> stampedAck(3, 0))).isEqualTo(ofMillis(50));
    assertThat(exchange(25, 45, micros -> stampedAck(4, Varint.MAX))).isEqualTo(ofMillis(50));
    assertThat(exchange(25, 45, micros -> stampedAck(5, micros))).isEqualTo(ofMillis(25));
  }

  @Test
  void timestampsCountThoughTheLargestPacketHasNone() throws Exception {
    peer = new ScriptedPeer(RECEIVE_TIMESTAMPS);
    for (int round = 0; round < 2; round++) {
      long arrivalMicros =
          peer.submit(100, Delivery.reliable()).sentMicros() + 20_000 + 5_000L * round;
      long largest = peer.submit(100, Delivery.reliable()).number();
      peer.pass(38_000 + 30_000L * round);
      peer.send(
          integers(
              RECEIVE_TIMESTAMPS_ACK,
              largest,
              0,
              0,
              1,
              1,
              1,
              1,
              arrivalMicros + PEER_AHEAD_MICROS));
    }

    assertThat(peer.delivered)
        .hasSize(4)
        .element(2)
        .extracting(DeliveredBlock::latency)
        .isEqualTo(ofMillis(25));
  }

  /** Sends a block in one packet, answers it, and returns the latency that the engine reports. */
  private Duration exchange(long forwardMillis, long backMillis, LongFunction<byte[]> answer)
      throws ProtocolViolation {
    long arrivalMicros = peer.submit(100, Delivery.reliable()).sentMicros() + 1000 * forwardMillis;
    peer.pass(arrivalMicros + 1000 * backMillis - peer.nowMicros);
    peer.send(answer.apply(arrivalMicros + PEER_AHEAD_MICROS));
    return peer.delivered.get(peer.delivered.size() - 1).latency();
  }

  private static byte[] stampedAck(long number, long micros) {
    return integers(RECEIVE_TIMESTAMPS_ACK, number, 0, 0, 0, 1, 0, 1, micros);
  }
}
