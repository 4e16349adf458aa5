package dev.punctual.internal.engine;

import static dev.punctual.Extension.LEGACY_RECEIVE_TIMESTAMPS;
import static dev.punctual.Extension.MIN_RTT_CALIBRATION;
import static dev.punctual.Extension.RECEIVE_TIMESTAMPS;
import static dev.punctual.Extension.RECEIVE_TIMESTAMP_FRAMES;
import static dev.punctual.Extension.SEND_TIMESTAMP_FRAMES;
import static dev.punctual.Extension.TIMESTAMPED_ACKS;
import static dev.punctual.internal.engine.ScriptedPeer.BASIS_MICROS;
import static dev.punctual.internal.engine.ScriptedPeer.DATA;
import static dev.punctual.internal.engine.ScriptedPeer.PING;
import static dev.punctual.internal.engine.ScriptedPeer.ROUND_TRIP_MICROS;
import static dev.punctual.internal.engine.ScriptedPeer.START_MICROS;
import static dev.punctual.internal.engine.ScriptedPeer.START_UNIX_MICROS;
import static dev.punctual.internal.wire.Bytes.integers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.wire.AckFormat;
import dev.punctual.internal.wire.Frames;
import dev.punctual.internal.wire.Frames.Frame;
import dev.punctual.internal.wire.QuicFrameType;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** What an engine tells its peer about the packets that it receives. */
class FeedbackTest {
  @Test
  void reportsTheDraftsExampleAndThenOnlyWhatIsNew() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(RECEIVE_TIMESTAMPS);

    arrive(peer, 87, 300, 305, 310, 320, 330);
    arrive(peer, 96, 350, 355, 360, 370, 380);
    peer.pass(0);
    assertThat(peer.lastAck().ranges()).containsExactly("96-100", "87-91");
    assertThat(peer.lastAck().timestamps().values())
        .containsExactly(380L, 370L, 360L, 355L, 350L, 330L, 320L, 310L, 305L, 300L);

    arrive(peer, 92, 390, 392, 394, 395);
    peer.pass(2_000);
    assertThat(peer.lastAck().ranges()).containsExactly("87-100");
    assertThat(peer.lastAck().timestamps())
        .containsExactly(entry(95L, 395L), entry(94L, 394L), entry(93L, 392L), entry(92L, 390L));
  }

  @Test
  void reorderedPacketsShareAFrameInOrderOfArrival() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(RECEIVE_TIMESTAMPS);

    arrive(peer, 2, 100, 200);
    arrive(peer, 0, 300);
    peer.pass(0);

    assertThat(peer.lastAck().timestamps())
        .containsExactly(entry(0L, 300L), entry(3L, 200L), entry(2L, 100L));
  }

  @Test
  void keepsToThePeersMaximumAndExponent() throws Exception {
    ScriptedPeer peer =
        new ScriptedPeer(offer -> offer.put(0x4ac07, 2).put(0x4ac26, 4), RECEIVE_TIMESTAMPS);

    arrive(peer, 0, 100, 200, 300, 400);
    peer.pass(0);

    assertThat(peer.lastAck().timestamps()).containsExactly(entry(3L, 400L), entry(2L, 288L));
  }

  @Test
  void revisedDialectIsSpokenBothWays() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(offer -> offer.put(0x1fed5311, 2), RECEIVE_TIMESTAMPS);

    arrive(peer, 0, 100, 200, 300);
    peer.submit(100, Delivery.reliable());
    assertThat(peer.lastAck().format()).isEqualTo(AckFormat.REVISED_RECEIVE_TIMESTAMPS);
    assertThat(peer.lastAck().timestamps()).containsExactly(entry(2L, 300L), entry(1L, 200L));

    peer.send(revisedAck(peer.last().number()));
    assertThat(peer.delivered).hasSize(1);
  }

  @Test
  void revisedMaximumOfZeroForbidsTheFrameInThatDirectionOnly() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(offer -> offer.put(0x1fed5311, 0), RECEIVE_TIMESTAMPS);

    arrive(peer, 0, 100, 200, 300);
    peer.submit(100, Delivery.reliable());
    assertThat(peer.lastAck().format()).isEqualTo(AckFormat.PLAIN);

    peer.send(revisedAck(peer.last().number()));
    assertThat(peer.delivered).hasSize(1);
  }

  /** One packet with one timestamp, 63, which version 02 would take for an unknown frame. */
  private static byte[] revisedAck(long number) {
    return integers(0x03178307, number, 0, 0, 0, 1, 0, 0, 63);
  }

  @Test
  void basisStaysPutForHours() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(RECEIVE_TIMESTAMPS);

    peer.send(PING);
    long firstMicros = peer.lastAck().timestamps().get(0L);
    peer.nowMicros += 1L << 33;
    peer.send(PING);

    assertThat(firstMicros).isPositive();
    assertThat(peer.lastAck().timestamps()).containsEntry(1L, firstMicros + (1L << 33));
  }

  @Test
  void ackOfScatteredPacketsFitsThePacketAndKeepsTheLatestTimes() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(Extension.values());
    SplittableRandom random = new SplittableRandom(1);
    peer.nowMicros += 1L << 42;

    long number = 0;
    for (long packet = 0; packet < 300; packet++) {
      number += 2 + random.nextLong(1L << 40);
      peer.arrive(
          number, START_MICROS + (packet << 32), DATA, integers(QuicFrameType.TIMESTAMP, 1L << 60));
    }
    peer.pass(0);

    assertThat(peer.last().wireBytes()).isLessThanOrEqualTo(1228);
    assertThat(peer.lastAck().timestamps()).containsKey(number).hasSizeBetween(10, 127);
  }

  @Test
  void sendsTheRichestAckThatWasAgreed() throws Exception {
    assertThat(formats()).containsExactly(AckFormat.PLAIN);
    assertThat(formats(TIMESTAMPED_ACKS)).containsExactly(AckFormat.TIMESTAMPED);
    assertThat(formats(LEGACY_RECEIVE_TIMESTAMPS))
        .containsExactly(AckFormat.LEGACY_RECEIVE_TIMESTAMPS);
    assertThat(formats(Extension.values()))
        .containsExactly(AckFormat.RECEIVE_TIMESTAMPS, AckFormat.TIMESTAMPED);
  }

  @Test
  void timestampedAckTellsWhenTheLargestArrived() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(TIMESTAMPED_ACKS);

    peer.arrive(0, START_MICROS + 700, DATA);
    peer.nowMicros += 1_500;
    peer.pass(0);

    assertThat(peer.lastAck().unixMicros()).isEqualTo(START_UNIX_MICROS + 700);
    assertThat(peer.lastAck().delayMicros()).isEqualTo(800);
  }

  @Test
  void everyAckHasOneTimestampFrameFromAFixedEpoch() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(SEND_TIMESTAMP_FRAMES, RECEIVE_TIMESTAMP_FRAMES);

    for (int packet = 0; packet < 20; packet++) {
      peer.send(DATA);
      peer.pass(8_000);
    }

    assertThat(peer.packets)
        .hasSizeGreaterThan(5)
        .allSatisfy(
            packet ->
                assertThat(packet.frames().named("TIMESTAMP"))
                    .containsExactly(
                        Frame.of("TIMESTAMP", (packet.sentMicros() - BASIS_MICROS) / 8)));
  }

  @Test
  void noTimestampFrameUnlessThePeerWantsIt() throws Exception {
    ScriptedPeer peer =
        new ScriptedPeer(
            offer -> offer.put(0x7158, 2), SEND_TIMESTAMP_FRAMES, RECEIVE_TIMESTAMP_FRAMES);

    peer.send(PING);

    assertThat(peer.last().frames().names()).containsExactly("ACK");
  }

  @Test
  void calibrationStampsEveryAckElicitingPacket() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(MIN_RTT_CALIBRATION);

    peer.submit(3_000, Delivery.reliable());

    assertThat(peer.carrying("STREAM")).hasSize(3).isEqualTo(peer.carrying("TIMESTAMP"));
  }

  @Test
  void minOwdAckNamesTheFastestPacket() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(MIN_RTT_CALIBRATION);

    peer.arrive(0, START_MICROS - 2_400, DATA, integers(QuicFrameType.TIMESTAMP, 1_000));
    peer.arrive(1, START_MICROS - 1_600, DATA, integers(QuicFrameType.TIMESTAMP, 1_150));
    peer.arrive(2, START_MICROS - 800, DATA, integers(QuicFrameType.TIMESTAMP, 1_200));
    peer.pass(0);

    assertThat(peer.last().frames().named("MINOWD_ACK"))
        .containsExactly(Frame.of("MINOWD_ACK", 1_600, 1_150));
  }

  @Test
  void minOwdAckComesAtMostOnceARoundTrip() throws Exception {
    ScriptedPeer peer = new ScriptedPeer(MIN_RTT_CALIBRATION);

    for (int packet = 1; packet <= 800; packet++) {
      peer.send(DATA, integers(QuicFrameType.TIMESTAMP, 125L * packet));
      peer.pass(1_000);
    }

    List<ScriptedPeer.Packet> reports = peer.carrying("MINOWD_ACK");
    assertThat(reports).hasSizeBetween(16, 21);
    for (int report = 1; report < reports.size(); report++) {
      assertThat(reports.get(report).sentMicros() - reports.get(report - 1).sentMicros())
          .isGreaterThanOrEqualTo(ROUND_TRIP_MICROS);
    }
  }

  private static List<AckFormat> formats(Extension... extensions) throws ProtocolViolation {
    ScriptedPeer peer = new ScriptedPeer(extensions);
    peer.send(PING);
    return peer.last().frames().acks.stream().map(Frames.Ack::format).toList();
  }

  private static void arrive(ScriptedPeer peer, long firstNumber, long... sinceBasisMicros)
      throws ProtocolViolation {
    for (int packet = 0; packet < sinceBasisMicros.length; packet++) {
      peer.arrive(firstNumber + packet, BASIS_MICROS + sinceBasisMicros[packet], DATA);
    }
  }
}
