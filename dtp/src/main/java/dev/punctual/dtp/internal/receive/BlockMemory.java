package dev.punctual.dtp.internal.receive;

import static dev.punctual.dtp.internal.receive.BlockBuffer.NO_BYTES;
import static dev.punctual.dtp.internal.receive.InboundBlock.UNKNOWN_SIZE;

import java.util.Arrays;

/**
 * Gives a connection's unfinished blocks their arrays, and counts what they hold.
 *
 * <p>A size or an offset costs a peer nothing to name, so an array must be paid for with bytes that
 * came. Earlier blocks may pay, and so each of a stream of large blocks gets its whole array with
 * its first packet. Otherwise a block's array doubles as its own bytes come.
 */
final class BlockMemory {
  /** How many bytes of array a byte that came pays for. */
  private static final long ALLOWANCE_PER_BYTE = 2;

  /** One block may start before the one ahead of it has ended. */
  private static final int BLOCKS_PAID_AHEAD = 2;

  private static final int MAX_SPARE_BYTES = 128 << 10;

  private final int maxBlockBytes;
  private final ReceiveCredit credit;
  private long allowanceBytes;
  private long blockBytes;

  /** Blocks whose size is not yet known gather in this. Its old bytes are never read. */
  private byte[] spare = NO_BYTES;

  BlockMemory(int maxBlockBytes, ReceiveCredit credit) {
    this.maxBlockBytes = maxBlockBytes;
    this.credit = credit;
  }

  long heldBytes() {
    return blockBytes + spare.length;
  }

  /**
   * Takes payment for a frame's data or repair, and enlarges the block's array if it is short and
   * that is paid for. A block that could be whole always is.
   *
   * @return true if the array was enlarged
   */
  boolean makeRoom(InboundBlock block, int arrivedBytes) {
    allowanceBytes =
        Math.min(
            (long) BLOCKS_PAID_AHEAD * maxBlockBytes,
            allowanceBytes + ALLOWANCE_PER_BYTE * arrivedBytes);
    block.paidBytes += arrivedBytes + BlockBuffer.PIECE_HEADER_BYTES;
    byte[] larger = block.hasRoom() ? NO_BYTES : arrayFor(block);
    if (larger.length > 0) {
      keepAsSpare(block.buffer.moveTo(larger));
    }
    return larger.length > 0;
  }

  /** Follows a change in what the block holds. */
  void recount(InboundBlock block) {
    int heldBytes = block.buffer.heldBytes() + block.received.heldBytes();
    blockBytes += heldBytes - block.countedBytes;
    block.countedBytes = heldBytes;
  }

  /** Exactly the bytes of a whole block, in an array that is the caller's to keep. */
  byte[] take(InboundBlock block) {
    byte[] array = block.buffer.array();
    if (array.length == block.sizeBytes()) {
      return array;
    }
    keepAsSpare(array);
    return Arrays.copyOf(array, block.sizeBytes());
  }

  void free(InboundBlock block) {
    block.buffer.clear();
    block.received.clear();
    blockBytes -= block.countedBytes;
    block.countedBytes = 0;
  }

  /** Room that credit does not cover is given only while the window has it. */
  private byte[] arrayFor(InboundBlock block) {
    long roomBytes = credit.windowBytes() - blockBytes;
    int sizeBytes = block.sizeBytes();
    boolean sized = sizeBytes != UNKNOWN_SIZE;
    boolean dense = block.reachedBytes <= ALLOWANCE_PER_BYTE * block.paidBytes;
    int doubledBytes =
        dense ? Math.min(2 * block.reachedBytes, sized ? sizeBytes : maxBlockBytes) : 0;
    if (doubledBytes < sizeBytes && sizeBytes <= Math.min(allowanceBytes, roomBytes)) {
      allowanceBytes -= sizeBytes;
      return new byte[sizeBytes];
    }
    if (!sized && block.reachedBytes <= spare.length && spare.length <= roomBytes) {
      byte[] reused = spare;
      spare = NO_BYTES;
      return reused;
    }
    return dense ? new byte[doubledBytes] : NO_BYTES;
  }

  private void keepAsSpare(byte[] unused) {
    if (unused.length > spare.length && unused.length <= MAX_SPARE_BYTES) {
      spare = unused;
    }
  }
}
