package dev.punctual.dtp.internal;

import static dev.punctual.dtp.internal.frame.BlockInfo.NO_DEADLINE;
import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.FIRST_SEND;
import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.RESEND;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.dtp.internal.Pipe.Packet;
import dev.punctual.dtp.internal.receive.ReceiverEvents.CancelCause;
import dev.punctual.dtp.internal.send.DropCause;
import java.util.List;
import org.junit.jupiter.api.Test;

class BlockTransferTest {
  private final Pipe pipe = new Pipe();

  @Test
  void blocksOfEverySizeArriveWholeFromReversedAndRepeatedPackets() throws Exception {
    List<byte[]> payloads =
        List.of(
            pipe.add(0, 0, NO_DEADLINE),
            pipe.add(1, 0, NO_DEADLINE),
            pipe.add(Pipe.MAX_BLOCK_BYTES, 0, NO_DEADLINE));
    List<Packet> packets = pipe.allPackets();

    for (int index = packets.size() - 1; index >= 0; index--) {
      pipe.deliver(packets.get(index));
      pipe.deliver(packets.get(index));
    }

    for (int id = 0; id < payloads.size(); id++) {
      assertThat(pipe.received.get((long) id)).isEqualTo(payloads.get(id));
      assertThat(pipe.deliveredGoodBytes).containsEntry((long) id, payloads.get(id).length);
    }
    assertThat(pipe.sender.bufferedBytes()).isZero();
  }

  @Test
  void aLostPacketIsResentWhileThatCanHelp() throws Exception {
    byte[] payload = pipe.add(3_000, 0, 100_000);
    Packet first = pipe.nextPacket();
    pipe.deliverAll();
    pipe.nowMicros = 80_000;

    pipe.lose(first);
    pipe.deliverAll();

    assertThat(pipe.received.get(0L)).isEqualTo(payload);
    assertThat(pipe.sentBytes(RESEND)).isEqualTo(first.frames().lengthBytes(0));
  }

  @Test
  void aLostPacketIsNotResentOnceItWouldBeLate() throws Exception {
    pipe.add(3_000, 0, 100_000);
    Packet first = pipe.nextPacket();
    pipe.deliverAll();
    pipe.nowMicros = 95_000;

    pipe.lose(first);
    pipe.deliverAll();

    assertThat(pipe.sentBytes(RESEND)).isZero();
    assertThat(pipe.dropped).containsOnly(entry(0L, DropCause.DEADLINE));
    assertThat(pipe.cancelled).containsOnly(entry(0L, CancelCause.DROPPED_BY_SENDER));
  }

  @Test
  void aBlockFarOutOfReachIsDroppedUnsent() throws Exception {
    pipe.add(100_000, 0, 30_000);

    pipe.deliverAll();

    assertThat(pipe.sentBytes(FIRST_SEND)).isZero();
    assertThat(pipe.dropped).containsOnly(entry(0L, DropCause.DEADLINE));
  }

  @Test
  void aBlockThatIsAllUnderWayWaitsForItsAcknowledgementButNotForEver() throws Exception {
    pipe.add(1_300, 0, 15_000);
    Packet acknowledged = pipe.nextPacket();
    pipe.add(1_300, 0, 15_000);
    pipe.allPackets();

    pipe.nowMicros = 20_000;
    pipe.sender.expire(pipe.nowMicros);
    pipe.deliver(acknowledged);
    pipe.sender.expire(pipe.sender.nextExpiryMicros());

    assertThat(pipe.deliveredGoodBytes).containsOnly(entry(0L, 0));
    assertThat(pipe.dropped).containsOnly(entry(1L, DropCause.DEADLINE));
  }

  @Test
  void anUpdateReachesTheReceiverThoughLostAndOvertaking() throws Exception {
    pipe.add(5_000, 4, 100_000);
    List<Packet> data = pipe.allPackets();
    pipe.sender.update(0, 1, 200_000, 0);
    pipe.lose(pipe.nextPacket());
    pipe.deliverAll();

    for (Packet packet : data) {
      pipe.deliver(packet);
    }

    assertThat(pipe.receivedPriorities).containsOnly(entry(0L, 1L));
  }

  @Test
  void theReceiverCanCancelABlockEvenBeforeItStarts() throws Exception {
    pipe.receiver.cancel(0);
    assertThat(pipe.nextPacket()).isNull();

    pipe.add(50_000, 0, NO_DEADLINE);
    pipe.deliverAll();

    assertThat(pipe.dropped).containsOnly(entry(0L, DropCause.CANCELLED_BY_PEER));
    assertThat(pipe.cancelled).containsOnly(entry(0L, CancelCause.CANCELLED_HERE));
    assertThat(pipe.sentBytes(FIRST_SEND)).isLessThan(2_000);
  }

  @Test
  void aFullBufferEvictsTheOldestOfTheLeastImportantBlocksWithDeadlines() {
    pipe.add(100_000, 9, NO_DEADLINE);
    pipe.add(100_000, 1, 9_000_000);
    for (int i = 0; i < 8; i++) {
      pipe.add(100_000, 2, 9_000_000);
    }

    pipe.add(100_000, 0, 9_000_000);

    assertThat(pipe.dropped).containsOnly(entry(2L, DropCause.EVICTED));
  }

  @Test
  void noResetIsSentForAStreamThatThePeerHasNotAllowed() throws Exception {
    pipe.applicationTakesBlocks = false;
    for (int i = 0; i < Pipe.WINDOW_BLOCKS + 10; i++) {
      pipe.add(10, 0, 50_000);
    }
    pipe.deliverAll();
    pipe.nowMicros = 60_000;
    pipe.deliverAll();
    assertThat(pipe.dropped).hasSize(10);
    assertThat(pipe.cancelled).isEmpty();

    pipe.receiver.release(Pipe.WINDOW_BLOCKS, 10L * Pipe.WINDOW_BLOCKS);
    pipe.deliverAll();

    assertThat(pipe.cancelled.keySet()).isEqualTo(pipe.dropped.keySet());
  }

  @Test
  void blocksThatPreemptEachOtherDoNotUseUpTheCreditAndDeadlock() throws Exception {
    for (int priority = 8; priority > 0; priority--) {
      pipe.add(Pipe.MAX_BLOCK_BYTES, priority, NO_DEADLINE);
      for (int packet = 0; packet < 50; packet++) {
        pipe.deliver(pipe.nextPacket());
      }
    }

    pipe.deliverAll();

    assertThat(pipe.received).hasSize(8);
  }

  @Test
  void allCreditComesBackFromAHundredThousandDroppedBlocks() throws Exception {
    int blocks = 100_000;
    for (int id = 0; id < blocks; id++) {
      pipe.add(1_500, 0, 50_000);
      Packet started = id % 3 == 0 ? pipe.nextPacket() : null;
      if (id % 2 == 0) {
        pipe.sender.retreat(id);
      }
      pipe.nowMicros += 60_000;
      Packet reset = pipe.nextPacket();
      if (id % 5 == 0) {
        pipe.lose(reset);
      } else {
        pipe.deliver(reset);
      }
      pipe.deliverAll();
      if (started != null) {
        pipe.deliver(started);
      }
    }
    assertThat(pipe.cancelled).hasSize(blocks);

    pipe.applicationTakesBlocks = false;
    int fitting = Pipe.WINDOW_BLOCKS * 7 / 8;
    for (int i = 0; i < fitting; i++) {
      pipe.add(Pipe.WINDOW_BYTES / Pipe.WINDOW_BLOCKS, 0, NO_DEADLINE);
    }
    pipe.deliverAll();
    assertThat(pipe.received).hasSize(fitting);
  }

  @Test
  void closingGivesEveryBlockItsOutcome() throws Exception {
    pipe.add(50_000, 0, NO_DEADLINE);
    pipe.add(50_000, 1, 500_000);
    pipe.deliver(pipe.nextPacket());

    pipe.sender.close();
    pipe.receiver.close();

    assertThat(pipe.dropped)
        .containsOnly(
            entry(0L, DropCause.CONNECTION_CLOSED), entry(1L, DropCause.CONNECTION_CLOSED));
    assertThat(pipe.cancelled).containsOnly(entry(0L, CancelCause.CONNECTION_CLOSED));
  }
}
