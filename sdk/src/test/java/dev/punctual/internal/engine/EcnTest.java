package dev.punctual.internal.engine;

import static dev.punctual.internal.engine.ScriptedPeer.DATA;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Bytes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** ECN's counts and validation (RFC 9000, section 13.4). */
class EcnTest {
  private final ScriptedPeer peer = new ScriptedPeer();

  EcnTest() throws ProtocolViolation {}

  @ParameterizedTest
  @EnumSource(
      names = {"BLOCK_INFO", "RECEIVE_TIMESTAMPS", "LEGACY_RECEIVE_TIMESTAMPS", "TIMESTAMPED_ACKS"})
  void everyLayoutCountsEachPacketOnceFromTheFirstWithAField(Extension layout) throws Exception {
    ScriptedPeer sender = new ScriptedPeer(layout);
    sender.send(0, DATA);
    assertThat(sender.lastAck().ecnCounts()).isEmpty();

    long number = 1;
    for (Ecn ecn : List.of(Ecn.ECT_0, Ecn.ECT_1, Ecn.NOT_ECT, Ecn.ECT_0, Ecn.ECT_0, Ecn.CE)) {
      sender.arrivingEcn = ecn;
      sender.send(number, DATA);
      sender.send(number++, DATA);
    }
    sender.pass(25_000);

    assertThat(sender.lastAck().ecnCounts()).containsExactly(3L, 1L, 1L);
  }

  @Test
  void aMarkedPacketIsAcknowledgedAtOnce() throws Exception {
    peer.send(DATA);
    peer.pass(5_000);
    peer.arrivingEcn = Ecn.CE;

    peer.send(DATA);

    assertThat(peer.lastAck().ranges()).containsExactly("0-1");
  }

  @Test
  void tenPacketsMakeTheTestAndTheirCountsPassIt() throws Exception {
    send(12);
    assertThat(peer.packets.subList(0, 10)).allMatch(packet -> packet.ecn() == Ecn.ECT_0);
    assertThat(peer.last().ecn()).isEqualTo(Ecn.NOT_ECT);

    peer.send(ack(11, 8, 0, 2));

    assertThat(send(20)).isEqualTo(Ecn.ECT_0);
    assertThat(marks()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({
    "6, 0, 1", // One lost its field.
    "7, 1, 1", // One became ECT(1).
    "3, 0, 5", // A count fell.
    "9, 0, 0",
    "7, 0, 2", // More than were sent.
    "4611686018427387903, 0, 4611686018427387903"
  })
  void countsThatCannotBeRightEndIt(long ect0, long ect1, long ce) throws Exception {
    send(5);
    peer.send(ack(4, 4, 0, 1));
    send(3);

    peer.send(ack(7, ect0, ect1, ce));

    assertThat(send(1)).isEqualTo(Ecn.NOT_ECT);
    assertThat(marks()).isEqualTo(1);
  }

  @Test
  void anAckWithoutCountsEndsItUntilThePathChanges() throws Exception {
    send(1);
    peer.send(ScriptedPeer.ack(0, 0));
    assertThat(send(1)).isEqualTo(Ecn.NOT_ECT);

    peer.engine.firstPath().onMigrated(peer.nowMicros);

    assertThat(send(1)).isEqualTo(Ecn.ECT_0);
  }

  @Test
  void anAckThatWasOvertakenProvesNothing() throws Exception {
    send(5);
    peer.send(ack(4, 4, 0, 1));

    peer.send(ack(2, 3, 0, 0));
    peer.send(ack(4, 4, 0, 1));

    assertThat(send(10)).isEqualTo(Ecn.ECT_0);
    assertThat(marks()).isEqualTo(1);
  }

  @Test
  void aPathThatMarksEverythingIsNotHeeded() throws Exception {
    send(10);

    peer.send(ack(9, 0, 0, 10));

    assertThat(send(1)).isEqualTo(Ecn.NOT_ECT);
    assertThat(marks()).isZero();
  }

  @Test
  void norIsOneThatBeginsToForFiveSeconds() throws Exception {
    send(1);
    peer.send(ack(0, 1, 0, 0));

    for (int marked = 1; marked < 10 && send(1) == Ecn.ECT_0; marked++) {
      peer.send(ack(marked, 1, 0, marked));
      peer.pass(900_000);
    }

    assertThat(marks()).isEqualTo(6);
  }

  /** Has the engine send so many packets, and returns the last one's field. */
  private Ecn send(int packets) {
    for (int sent = 0; sent < packets; sent++) {
      peer.submit(10, Delivery.reliable());
    }
    return peer.last().ecn();
  }

  private long marks() {
    return peer.engine.counters().get(Counter.PACKETS_MARKED);
  }

  private static byte[] ack(long largest, long ect0, long ect1, long ce) {
    return Bytes.integers(0x03, largest, 0, 0, largest, ect0, ect1, ce);
  }
}
