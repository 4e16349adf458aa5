package dev.punctual.internal.engine;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.CONNECTION_ID_LIMIT_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.internal.engine.ScriptedPeer.PING;
import static dev.punctual.internal.engine.ScriptedPeer.ROUND_TRIP_MICROS;
import static dev.punctual.internal.engine.ScriptedPeer.ack;
import static dev.punctual.internal.wire.Violations.assertViolation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Counter;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.internal.wire.QuicFrameType;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RecoveryTest {
  private ScriptedPeer peer;

  @BeforeEach
  void connect() throws Exception {
    peer = new ScriptedPeer();
  }

  @Test
  void ackOfAPacketNeverSentIsAViolation() {
    sendPackets(1);

    assertViolation(PROTOCOL_VIOLATION, () -> peer.send(ack(0, 1)));
  }

  @Test
  void packetThreeBehindIsLostAtOnceAndTheOthersAfterAnEighthOfARoundTrip() throws Exception {
    sendPackets(4);

    peer.send(ack(3, 3));
    assertThat(lost()).isEqualTo(1);
    peer.pass(ROUND_TRIP_MICROS / 8 - 2_500);
    assertThat(lost()).isEqualTo(1);
    peer.pass(3_000);
    assertThat(lost()).isEqualTo(3);
    assertThat(peer.engine.counters().get(Counter.RESENT_BYTES)).isEqualTo(300);
  }

  @Test
  void falseLossWidensTheThresholdAndDeliversOnce() throws Exception {
    sendPackets(4);
    peer.send(ack(1, 3));
    peer.pass(1_000);
    peer.send(ack(0, peer.last().number()));
    assertThat(peer.delivered).extracting(DeliveredBlock::id).containsExactly(1L, 2L, 3L, 0L);

    sendPackets(4);
    peer.send(ack(peer.last().number() - 2, peer.last().number()));

    assertThat(lost()).isEqualTo(1);
  }

  @Test
  void probesBackOffToTwiceASecondAndLoseNothing() {
    peer.submit(100, Delivery.reliable());
    peer.pass(2_000_000);

    List<Long> sentMillis =
        peer.carrying("STREAM").stream()
            .map(packet -> (packet.sentMicros() - ScriptedPeer.START_MICROS) / 1000)
            .toList();
    assertThat(sentMillis).containsExactly(0L, 145L, 435L, 935L, 1435L, 1935L);
    assertThat(lost()).isZero();
    assertThat(peer.wakeUps).isLessThan(50);
  }

  @Test
  void probeDoesNotResendABlockThatIsTooLate() {
    peer.submit(100, Delivery.within(Duration.ofMillis(100)));
    peer.pass(200_000);

    assertThat(peer.carrying("STREAM")).hasSize(1);
    assertThat(peer.carrying("PING")).hasSize(1);
  }

  @Test
  void connectionFrameIsResentUntilAcknowledged() throws Exception {
    peer.engine.sendReliably(new byte[] {QuicFrameType.HANDSHAKE_DONE});
    peer.pass(1_000);
    sendPackets(3);

    peer.send(ack(1, 3));
    peer.pass(ROUND_TRIP_MICROS);
    peer.send(ack(1, peer.last().number()));
    peer.pass(1_000_000);

    assertThat(peer.carrying("CONNECTION")).hasSize(2);
  }

  @Test
  void unacknowledgedConnectionFramesAreBounded() throws Exception {
    for (int frame = 0; frame < ConnectionFrameQueue.MAX_UNACKNOWLEDGED; frame++) {
      peer.engine.sendReliably(PING);
    }

    assertViolation(CONNECTION_ID_LIMIT_ERROR, () -> peer.engine.sendReliably(PING));
  }

  @Test
  void packetsOfTheOldPathDoNotMeasureTheNew() throws Exception {
    peer.submit(100, Delivery.reliable());
    peer.engine.firstPath().onMigrated(peer.nowMicros);
    peer.pass(4_000);
    peer.send(ack(0, 0));

    peer.submit(100, Delivery.reliable());
    peer.pass(79_000);
    peer.send(ack(0, 1));

    assertThat(peer.delivered).hasSize(2);
    assertThat(peer.engine.estimate(peer.nowMicros).minRoundTrip())
        .isEqualTo(Duration.ofMillis(80));
  }

  @Test
  void tinyIdleTimeoutDrawsNoStormOfPings() throws Exception {
    peer = new ScriptedPeer(offer -> offer.put(0x01, 1));

    peer.pass(400_000);

    assertThat(peer.packets).hasSizeBetween(1, 3);
    assertThat(peer.engine.timedOut(peer.nowMicros)).isFalse();
  }

  @Test
  void blockSubmittedAfterTheCloseStillGetsItsOutcome() {
    peer.engine.close(peer.nowMicros);

    peer.engine.submit(0, new byte[1], 1, Delivery.reliable(), peer.nowMicros, peer.nowMicros);

    assertThat(peer.dropped)
        .extracting(DroppedBlock::reason)
        .containsExactly(DroppedBlock.Reason.CONNECTION_CLOSED);
  }

  /** Sends a block a packet, a millisecond apart, and waits a round trip from the last. */
  private void sendPackets(int count) {
    for (int packet = 0; packet < count; packet++) {
      peer.submit(100, Delivery.reliable());
    }
    peer.pass(ROUND_TRIP_MICROS - 1_000);
  }

  private long lost() {
    return peer.engine.counters().get(Counter.PACKETS_LOST);
  }
}
