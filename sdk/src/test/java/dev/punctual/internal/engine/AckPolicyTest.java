package dev.punctual.internal.engine;

import static dev.punctual.internal.engine.ScriptedPeer.DATA;
import static dev.punctual.internal.engine.ScriptedPeer.PING;
import static dev.punctual.internal.engine.ScriptedPeer.ack;
import static dev.punctual.internal.wire.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Counter;
import dev.punctual.Extension;
import dev.punctual.internal.engine.recovery.ReceivedPackets;
import dev.punctual.internal.wire.Negotiation;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** When an engine acknowledges, and which packets it names. */
class AckPolicyTest {
  private ScriptedPeer peer;

  @BeforeEach
  void exchangeAFirstPacket() throws Exception {
    peer = new ScriptedPeer(Extension.MIN_RTT_CALIBRATION, Extension.RECEIVE_TIMESTAMPS);
    peer.send(DATA);
    peer.pass(2_000);
  }

  @Test
  void lonePacketWaitsLessThanTheDeclaredDelay() throws Exception {
    peer.send(DATA);
    assertThat(peer.lastAck().ranges()).containsExactly("0-0");

    peer.pass(Negotiation.MAX_ACK_DELAY_MICROS - 1_000);
    assertThat(peer.lastAck().ranges()).containsExactly("0-1");
  }

  @Test
  void endOfABlockIsAcknowledgedAtOnce() throws Exception {
    peer.send(hex("0b 02 01 ff"));

    assertThat(peer.lastAck().ranges()).containsExactly("0-1");
  }

  @Test
  void gapIsReportedAtOnceAndSoIsItsFilling() throws Exception {
    peer.send(2, DATA);
    assertThat(peer.lastAck().ranges()).containsExactly("2-2", "0-0");

    peer.pass(1_500);
    peer.send(1, DATA);
    assertThat(peer.lastAck().ranges()).containsExactly("0-2");
  }

  @Test
  void timestampsAndAcksAreNotAnswered() throws Exception {
    peer.send(5, hex("42f5 01"), ack(0, 0));
    peer.pass(1_000_000);

    assertThat(peer.packets).hasSize(1);
  }

  @Test
  void duplicateIsIgnored() throws Exception {
    peer.send(0, hex("0b 02 01 ff"));

    assertThat(peer.received).isEmpty();
    assertThat(peer.engine.counters().get(Counter.PACKETS_RECEIVED)).isEqualTo(1);
  }

  @Test
  void latePacketIsReportedThoughLaterAcksWereConfirmed() throws Exception {
    for (long number = 2; number <= 4; number++) {
      peer.send(number, PING);
      peer.pass(2_000);
    }

    peer.arrive(1, peer.nowMicros, DATA);
    peer.send(5, ack(0, peer.last().number()));

    assertThat(peer.lastAck().ranges()).containsExactly("1-5");
  }

  @Test
  void latePacketIsReportedFromBehindManyGaps() throws Exception {
    for (long number = 4; number < 200; number += 2) {
      peer.send(number, DATA);
    }
    peer.pass(2_000);

    peer.send(2, DATA);
    peer.pass(2_000);

    assertThat(peer.lastAck().ranges()).contains("2-2");
  }

  @Test
  void oldGapsAreNotRepeatedOnceThePeerKnowsOfThem() throws Exception {
    for (long number = 2; number <= 40; number += 2) {
      peer.send(number, DATA, ack(0, peer.last().number()));
      peer.pass(2_000);
    }

    assertThat(peer.lastAck().ranges()).containsExactly("40-40", "38-38", "36-36", "34-34");
  }

  @Test
  void endlessGapsAreForgottenAndNeverAcknowledged() throws Exception {
    for (long number = 2; number <= 4L * ReceivedPackets.MAX_REMEMBERED_RANGES; number += 2) {
      peer.send(number, DATA);
    }

    peer.send(1, hex("0b 02 01 ff"));
    peer.pass(2_000);

    assertThat(peer.received).isEmpty();
    assertThat(peer.lastAck().ranges()).allMatch(range -> range.matches("(\\d+)-\\1"));
  }

  @Test
  void sizeProbeCarriesNoAck() throws Exception {
    peer = new ScriptedPeer(offer -> offer.put(0x03, 1472));

    peer.send(PING);

    assertThat(peer.carrying("PADDING"))
        .singleElement()
        .satisfies(probe -> assertThat(probe.frames().acks).isEmpty());
    assertThat(peer.carrying("ACK")).hasSize(1);
  }

  @Test
  void closeSendsTheAckThatIsOwed() throws Exception {
    peer.send(DATA);

    peer.engine.close(peer.nowMicros);

    assertThat(peer.lastAck().ranges()).containsExactly("0-1");
  }
}
