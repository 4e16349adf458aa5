package dev.punctual.dtp.internal;

import static dev.punctual.dtp.internal.frame.BlockInfo.NO_DEADLINE;
import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.FIRST_SEND;
import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.REPAIR;
import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.RESEND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.dtp.internal.Pipe.Packet;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class RedundancyTest {
  /** Time for the block and its repair, but not for a resend as well. */
  private static final long TIGHT_MICROS = 29_000;

  private static final int FRAME_BYTES = 8_000;

  private final Pipe pipe = lossyPipe(0.05, 1);

  @Test
  void aRebuiltPacketIsNotResentAndItsBlockIsDeliveredOnce() throws Exception {
    byte[] payload = pipe.add(FRAME_BYTES, 3, TIGHT_MICROS);
    List<Packet> packets = pipe.allPackets();

    pipe.lose(packets.get(0));
    assertThat(pipe.nextPacket()).isNull();
    for (Packet packet : packets.subList(1, packets.size())) {
      pipe.deliver(packet);
    }
    pipe.deliver(packets.get(0));

    assertThat(pipe.received.get(0L)).isEqualTo(payload);
    assertThat(pipe.receivedPriorities).containsEntry(0L, 3L);
    assertThat(pipe.rebuiltBytes).isEqualTo(packets.get(0).frames().lengthBytes(0));
    assertThat(pipe.deliveredGoodBytes).containsEntry(0L, FRAME_BYTES);
    assertThat(pipe.sentBytes(RESEND)).isZero();
  }

  @Test
  void onlyWhatRepairCannotRebuildIsResent() throws Exception {
    byte[] payload = pipe.add(FRAME_BYTES, 0, TIGHT_MICROS);
    List<Packet> packets = pipe.allPackets();
    int lost = 1 + (int) packets.stream().filter(RedundancyTest::isRepair).count();

    packets.subList(0, lost).forEach(pipe::lose);
    for (Packet packet : packets.subList(lost, packets.size())) {
      pipe.deliver(packet);
    }
    pipe.deliverAll();

    assertThat(pipe.sentBytes(RESEND)).isEqualTo(packets.get(0).frames().lengthBytes(0));
    assertThat(pipe.received.get(0L)).isEqualTo(payload);
    assertThat(pipe.deliveredGoodBytes).containsKey(0L);
  }

  @Test
  void aSmallBlockIsProtectedInAPacketOfItsOwn() throws Exception {
    byte[] audio = pipe.add(60, 0, TIGHT_MICROS);
    Packet source = pipe.nextPacket();
    assertThat(source.frames().size()).isOne();

    pipe.deliverAll();

    assertThat(pipe.received.get(0L)).isEqualTo(audio);
  }

  @Test
  void nothingIsProtectedWithoutLossOrWhereAResendWouldArriveInTime() {
    assertThat(repairBytes(0, 1, 0, TIGHT_MICROS)).isZero();
    assertThat(repairBytes(0.05, 1, 0, 150_000)).isZero();
    assertThat(repairBytes(0.05, 1, 0, NO_DEADLINE)).isZero();
  }

  @Test
  void repairGrowsWithLossBurstinessAndDependentsAndShrinksWithTheTimeLeft() {
    int usual = repairBytes(0.05, 1, 0, TIGHT_MICROS);

    assertThat(repairBytes(0.15, 1, 0, TIGHT_MICROS)).isGreaterThan(usual);
    assertThat(repairBytes(0.05, 3, 0, TIGHT_MICROS)).isGreaterThan(usual);
    assertThat(repairBytes(0.05, 1, 10, TIGHT_MICROS)).isGreaterThan(usual);
    assertThat(repairBytes(0.05, 1, 0, 19_500)).isPositive().isLessThan(usual);
  }

  @Test
  void oneResendThatOnlyJustFitsDoesNotReplaceRepair() {
    long oneResendMicros = pipe.path.oneWayMicros + pipe.path.lossNoticeMicros();

    assertThat(repairBytes(0.05, 1, 0, oneResendMicros + 1_000)).isPositive();
  }

  @Test
  void theLastResendThatFitsGoesInCopiesOfWhichOneIsEnough() throws Exception {
    byte[] payload = pipe.add(FRAME_BYTES, 0, 200_000);
    List<Packet> packets = pipe.allPackets();
    for (Packet packet : packets.subList(1, packets.size())) {
      pipe.deliver(packet);
    }
    pipe.lose(packets.get(0));
    List<Packet> withTimeForMore = pipe.allPackets();
    pipe.nowMicros = 175_000;
    pipe.lose(withTimeForMore.get(0));
    List<Packet> last = pipe.allPackets();
    pipe.deliver(last.get(1));

    assertThat(withTimeForMore).hasSize(1);
    assertThat(last).hasSize(2);
    assertThat(pipe.received.get(0L)).isEqualTo(payload);
    assertThat(pipe.deliveredGoodBytes).containsEntry(0L, FRAME_BYTES);
  }

  @Test
  void aCopyThatIsTooLateDoesNotCostItsBlock() throws Exception {
    pipe.add(1_000, 0, 200_000);
    pipe.lose(pipe.nextPacket());
    pipe.nowMicros = 185_000;
    Packet resend = pipe.nextPacket();
    assertThat(pipe.sender.readyBytes()).isPositive();

    pipe.nowMicros = 195_000;
    assertThat(pipe.nextPacket()).isNull();
    pipe.deliver(resend);

    assertThat(pipe.deliveredGoodBytes).containsKey(0L);
  }

  @Test
  void overflowIsNotAnsweredWithRepair() {
    pipe.path.overflowFraction = pipe.path.lossFraction;
    pipe.add(FRAME_BYTES, 0, TIGHT_MICROS);

    assertThat(pipe.allPackets()).isNotEmpty().noneMatch(RedundancyTest::isRepair);
  }

  @Test
  void aBlockThatHadToWaitGetsLessRepairThanOneWithAsLittleTimeThatDidNot() {
    pipe.add(FRAME_BYTES, 0, 30_000 + TIGHT_MICROS);
    pipe.nowMicros = 30_000;
    pipe.allPackets();

    assertThat(pipe.sentBytes(REPAIR)).isLessThan(repairBytes(0.05, 1, 0, TIGHT_MICROS));
  }

  @Test
  void onlyTheEndOfALongBlockIsProtected() throws Exception {
    byte[] payload = pipe.add(60_000, 0, 80_000);
    int lostOffset = -1;
    for (Packet packet = pipe.nextPacket(); packet != null; packet = pipe.nextPacket()) {
      int offset = packet.frames().offset(0);
      if (isRepair(packet)) {
        assertThat(offset).isGreaterThan(40_000);
      }
      if (lostOffset < 0 && offset > 56_000) {
        lostOffset = offset;
      } else {
        pipe.deliver(packet);
      }
      pipe.nowMicros += packet.bytes().remaining();
    }

    assertThat(pipe.rebuiltBytes).isPositive();
    assertThat(pipe.received.get(0L)).isEqualTo(payload);
  }

  @Test
  void aBlockThatIsAcknowledgedBeforeItsRepairLeavesSendsNoMore() throws Exception {
    pipe.add(60_000, 0, 80_000);
    List<Packet> source = new ArrayList<>();
    while (pipe.sentBytes(FIRST_SEND) < 60_000) {
      source.add(0, pipe.nextPacket());
      pipe.nowMicros += source.get(0).bytes().remaining();
    }
    assertThat(pipe.sender.readyBytes()).isPositive();

    for (Packet packet : source) {
      pipe.deliver(packet);
    }

    assertThat(pipe.deliveredGoodBytes).containsKey(0L);
    assertThat(pipe.sender.readyBytes()).isZero();
  }

  @Test
  void aGroupSurvivesPacketsBecomingSmaller() throws Exception {
    byte[] payload = pipe.add(FRAME_BYTES, 0, TIGHT_MICROS);
    Packet first = pipe.nextPacket();
    pipe.path.packetRoomBytes = 500;

    pipe.lose(first);
    pipe.deliverAll();

    assertThat(pipe.received.get(0L)).isEqualTo(payload);
  }

  private static int repairBytes(
      double loss, double burstPackets, int dependents, long deadlineMicros) {
    Pipe pipe = lossyPipe(loss, burstPackets);
    pipe.dependents = dependents;
    pipe.add(FRAME_BYTES, 0, deadlineMicros);
    pipe.allPackets();
    return pipe.sentBytes(REPAIR);
  }

  private static Pipe lossyPipe(double loss, double burstPackets) {
    Pipe pipe = new Pipe();
    pipe.path.lossFraction = loss;
    pipe.path.lossBurstPackets = burstPackets;
    return pipe;
  }

  private static boolean isRepair(Packet packet) {
    return packet.frames().kind(0) == SentFrames.Kind.REPAIR;
  }
}
