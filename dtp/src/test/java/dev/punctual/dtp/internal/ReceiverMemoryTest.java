package dev.punctual.dtp.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.punctual.dtp.internal.fec.ReedSolomon;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What a receiver allocates and holds follows the bytes that came, whatever the peer announces. */
class ReceiverMemoryTest {
  private static final int BLOCK_BYTES = 2 << 20;
  private static final int WINDOW_BYTES = 4 * BLOCK_BYTES;
  private static final int WINDOW_BLOCKS = 16_384;
  private static final int PIECE_BYTES = 1024;
  private static final byte[] PAYLOAD = new byte[BLOCK_BYTES];

  static {
    new Random(3).nextBytes(PAYLOAD);
  }

  private final Pipe pipe = new Pipe();
  private final BlockReceiver receiver =
      new BlockReceiver(
          new BlockReceiver.Settings(StreamIds.SERVER, BLOCK_BYTES, WINDOW_BYTES, WINDOW_BLOCKS),
          pipe);

  @Test
  void sizesAndOffsetsAloneHoldNextToNothing() throws Exception {
    for (int block = 0; block < 4; block++) {
      announce(block, BLOCK_BYTES);
      data(block, 0, 1);
      data(4 + block, BLOCK_BYTES / 2 - 2, 1);
      repair(8 + block, BLOCK_BYTES / 2 - 2, 1, 1, 0);
    }

    assertThat(receiver.heldBytes()).isLessThan(30_000);
  }

  @Test
  void announcingAndResettingLargeBlocksAllocatesLittle() throws Exception {
    long beforeBytes = allocatedBytes();
    for (int block = 0; block < 5_000; block++) {
      announce(block, BLOCK_BYTES);
      data(block, 0, 1);
      receiver.onResetStream(stream(block), 1);
    }

    assertThat(pipe.cancelled).hasSize(5_000);
    assertThat(allocatedBytes() - beforeBytes).isLessThan(5_000 * 1_000);
  }

  @Test
  void eachOfAStreamOfLargeBlocksIsAllocatedOnce() throws Exception {
    sendWhole(0);

    long beforeBytes = allocatedBytes();
    sendWhole(1);
    sendWhole(2);

    assertThat(allocatedBytes() - beforeBytes).isBetween(2L * BLOCK_BYTES, 5L * BLOCK_BYTES / 2);
    assertThat(pipe.received.values()).hasSize(3).allMatch(data -> Arrays.equals(data, PAYLOAD));
  }

  @Test
  void whatEarlierBlocksPaidForIsTwoBlocksAtMost() throws Exception {
    sendWhole(0);
    sendWhole(1);
    for (int block = 2; block < 10; block++) {
      announce(block, BLOCK_BYTES);
      data(block, 0, 1);
    }

    assertThat(receiver.heldBytes()).isBetween(2L * BLOCK_BYTES, 2L * BLOCK_BYTES + 200_000);
  }

  @Test
  void gapsGroupsAndRecordsAreCountedAndGivenBack() throws Exception {
    data(0, BLOCK_BYTES - 1, 1);
    for (int piece = 0; piece < 4_000; piece++) {
      data(0, piece / 4 * 2, 1);
      repair(0, 10_000 + 200 * piece, 200, 2, 0);
      announce(1 + piece, 1);
    }
    assertThat(receiver.heldBytes()).isGreaterThan(4_000 * 2_000);

    for (int block = 4_000; block >= 0; block -= 2) {
      receiver.onResetStream(stream(block), block == 0 ? BLOCK_BYTES : 0);
    }
    for (int block = 1; block < 4_000; block += 2) {
      receiver.onResetStream(stream(block), 0);
    }

    assertThat(receiver.heldBytes()).isLessThan(1_000);
  }

  @Test
  void aLargestBlockMayLoseEveryOtherPacketButNotEveryOtherByte() throws Exception {
    for (int offset = 0; offset < BLOCK_BYTES; offset += 2 * PIECE_BYTES) {
      data(0, offset, PIECE_BYTES);
    }

    assertThatThrownBy(
            () -> {
              for (int piece = 0; piece < 2_000; piece++) {
                data(1, BLOCK_BYTES - 1 - 2 * piece, 1);
              }
            })
        .hasMessage("block 1 is in too many pieces");
  }

  @Test
  void aBlockIsWholeInWhateverOrderItsDataAndRepairCome() throws Exception {
    int groupBytes = 4 * PIECE_BYTES;
    int sizeBytes = 50 * groupBytes;
    for (int block = 0; block < 30; block++) {
      Pipe events = new Pipe();
      BlockReceiver fresh =
          new BlockReceiver(
              new BlockReceiver.Settings(StreamIds.SERVER, 1 << 20, 2 << 20, 8), events);
      List<Integer> offsets = new ArrayList<>();
      for (int offset = 0; offset < sizeBytes; offset += PIECE_BYTES) {
        offsets.add(offset);
      }
      Collections.shuffle(offsets, new Random(block));
      for (int offset : offsets) {
        int symbol = offset % groupBytes / PIECE_BYTES;
        if (symbol < block % 4) {
          repair(fresh, 0, offset - offset % groupBytes, groupBytes, 4, symbol);
        } else {
          ByteBuffer data = ByteBuffer.wrap(PAYLOAD, offset, PIECE_BYTES);
          fresh.onStream(stream(0), offset, data, PIECE_BYTES, offset + PIECE_BYTES == sizeBytes);
        }
      }

      assertThat(events.received.get(0L)).isEqualTo(Arrays.copyOf(PAYLOAD, sizeBytes));
    }
  }

  @Test
  void shrunkCreditStillLetsTheLargestBlocksThrough() throws Exception {
    pipe.receiver.setShortOfMemory(true);
    for (int block = 0; block < 200; block++) {
      pipe.add(block % 40 == 0 ? Pipe.MAX_BLOCK_BYTES : 1_000, block % 3, BlockInfo.NO_DEADLINE);
    }
    pipe.deliverAll();
    assertThat(pipe.received).hasSize(200);

    pipe.applicationTakesBlocks = false;
    for (int block = 0; block < 4; block++) {
      pipe.add(Pipe.WINDOW_BYTES / 4, 0, BlockInfo.NO_DEADLINE);
    }
    pipe.deliverAll();
    assertThat(pipe.received).hasSize(202);

    pipe.receiver.setShortOfMemory(false);
    pipe.deliverAll();
    assertThat(pipe.received).hasSize(204);
  }

  private void sendWhole(int block) throws ProtocolViolation {
    announce(block, BLOCK_BYTES);
    for (int offset = 0; offset < BLOCK_BYTES; offset += PIECE_BYTES) {
      data(block, offset, PIECE_BYTES);
    }
  }

  private void announce(int block, int sizeBytes) throws ProtocolViolation {
    BlockInfo info = new BlockInfo();
    info.streamId = stream(block);
    info.sizeBytes = sizeBytes;
    receiver.onBlockInfo(info, 0, 0);
  }

  private void data(int block, int offset, int lengthBytes) throws ProtocolViolation {
    ByteBuffer data = ByteBuffer.wrap(PAYLOAD, offset, lengthBytes);
    receiver.onStream(stream(block), offset, data, lengthBytes, false);
  }

  private void repair(int block, int offset, int sizeBytes, int sources, int row)
      throws ProtocolViolation {
    repair(receiver, block, offset, sizeBytes, sources, row);
  }

  private static void repair(
      BlockReceiver receiver, int block, int offset, int sizeBytes, int sources, int row)
      throws ProtocolViolation {
    RepairHeader header = new RepairHeader();
    header.streamId = stream(block);
    header.group.set(offset, sizeBytes, sources, 4);
    header.index = sources + row;
    byte[] symbol = new byte[header.group.symbolBytes()];
    new ReedSolomon().encode(header.group, PAYLOAD, row, symbol, 0);
    receiver.onRepair(header, ByteBuffer.wrap(symbol));
  }

  private static long stream(int block) {
    return StreamIds.CLIENT.outgoingStream(block);
  }

  private static long allocatedBytes() {
    return ((ThreadMXBean) ManagementFactory.getThreadMXBean()).getCurrentThreadAllocatedBytes();
  }
}
