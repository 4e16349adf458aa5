package dev.punctual.dtp.internal.receive;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.fec.GroupShape;
import dev.punctual.dtp.internal.fec.ReedSolomon;
import dev.punctual.dtp.internal.frame.RepairHeader;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;

/**
 * Holds repair symbols until their groups can be rebuilt. It never discards one that could help,
 * because the sender counts on every symbol that was acknowledged.
 */
final class Rebuilder {
  /** The most symbols held for a connection. An honest sender's groups finish within a deadline. */
  static final int MAX_HELD_SYMBOLS = 4096;

  /** A short symbol costs a peer little, and seldom waits: a short block is one source symbol. */
  private static final int SHORT_SYMBOL_WEIGHT = 16;

  private static final int MAX_SPARES = 32;

  // About what a group takes, and a symbol beside its bytes.
  private static final int GROUP_BYTES = 128;
  private static final int SYMBOL_BYTES = 32;

  /** From this length a symbol is not short, and gets a full array that can be reused. */
  private static final int LEAST_LONG_BYTES = GroupShape.MAX_SYMBOL_BYTES / SHORT_SYMBOL_WEIGHT;

  private final ReedSolomon code = new ReedSolomon();
  private final ArrayDeque<PendingGroup> spareGroups = new ArrayDeque<>();
  private final ArrayDeque<byte[]> spareSymbols = new ArrayDeque<>();
  private final ReceiverEvents events;
  private int heldSymbols;
  private long heldBytes;

  Rebuilder(ReceiverEvents events) {
    this.events = events;
  }

  long heldBytes() {
    return heldBytes;
  }

  void onRepair(InboundBlock block, RepairHeader header, ByteBuffer symbol)
      throws ProtocolViolation {
    GroupShape shape = header.group;
    if (block.received.containsAll(shape.offset(), shape.end())) {
      return;
    }
    int index = firstEndingAfter(block, shape.offset());
    PendingGroup group = startsBefore(block, index, shape.end()) ? block.groups.get(index) : null;
    int row = header.index - shape.sourceSymbols();
    if (group != null && (!group.shape.sameAs(shape) || group.hasRow(row))) {
      return;
    }
    if (heldSymbols + weight(shape) > MAX_HELD_SYMBOLS) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "too many repair groups are unfinished");
    }
    if (group == null) {
      group = spareGroups.isEmpty() ? new PendingGroup() : spareGroups.pop();
      group.shape.set(shape);
      block.groups.add(index, group);
      heldBytes += GROUP_BYTES;
    }
    byte[] bytes = arrayFor(shape.symbolBytes());
    heldBytes += SYMBOL_BYTES + bytes.length;
    symbol.get(bytes, 0, shape.symbolBytes());
    group.add(row, bytes);
    heldSymbols += weight(shape);
    onProgress(block, shape.offset(), shape.end());
  }

  /**
   * Rebuilds each group that more of these bytes, or of their repair, has made complete. A block
   * whose array is short is not yet near whole, and waits.
   */
  void onProgress(InboundBlock block, int start, int end) {
    int index = firstEndingAfter(block, start);
    while (block.hasRoom() && startsBefore(block, index, end)) {
      if (rebuild(block, block.groups.get(index))) {
        remove(block, index);
      } else {
        index++;
      }
    }
  }

  void forget(InboundBlock block) {
    while (!block.groups.isEmpty()) {
      remove(block, block.groups.size() - 1);
    }
  }

  private static int weight(GroupShape shape) {
    return shape.symbolBytes() < LEAST_LONG_BYTES ? SHORT_SYMBOL_WEIGHT : 1;
  }

  private byte[] arrayFor(int symbolBytes) {
    if (!spareSymbols.isEmpty()) {
      return spareSymbols.pop();
    }
    return new byte[symbolBytes < LEAST_LONG_BYTES ? symbolBytes : GroupShape.MAX_SYMBOL_BYTES];
  }

  private boolean rebuild(InboundBlock block, PendingGroup group) {
    long missing = group.shape.missingFrom(block.received);
    if (Long.bitCount(missing) > group.count) {
      return false;
    }
    code.rebuild(group.shape, block.buffer.array(), missing, group.rows, group.symbols);
    events.onBytesRebuilt((int) block.received.add(group.shape.offset(), group.shape.end()));
    return true;
  }

  private void remove(InboundBlock block, int index) {
    PendingGroup group = block.groups.remove(index);
    if (block.groups.size() >= MAX_SPARES && Integer.bitCount(block.groups.size()) == 1) {
      block.groups.trimToSize();
    }
    for (int held = 0; held < group.count; held++) {
      byte[] symbol = group.symbols[held];
      heldBytes -= SYMBOL_BYTES + symbol.length;
      if (symbol.length == GroupShape.MAX_SYMBOL_BYTES && spareSymbols.size() < MAX_SPARES) {
        spareSymbols.push(symbol);
      }
    }
    Arrays.fill(group.symbols, 0, group.count, BlockBuffer.NO_BYTES);
    heldBytes -= GROUP_BYTES;
    heldSymbols -= group.count * weight(group.shape);
    group.count = 0;
    if (spareGroups.size() < MAX_SPARES) {
      spareGroups.push(group);
    }
  }

  /** A block's groups never overlap, and are in the order of their offsets. */
  private static int firstEndingAfter(InboundBlock block, int offset) {
    int low = 0;
    for (int high = block.groups.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (block.groups.get(middle).shape.end() > offset) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  private static boolean startsBefore(InboundBlock block, int index, int offset) {
    return index < block.groups.size() && block.groups.get(index).shape.offset() < offset;
  }
}
