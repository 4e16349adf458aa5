package dev.punctual.lab.internal.sim;

import dev.punctual.CancelledBlock;
import dev.punctual.DeliveredBlock;
import dev.punctual.DroppedBlock;
import dev.punctual.internal.runtime.SendBufferLoad;
import dev.punctual.lab.internal.source.Payloads;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The blocks that one end offered. It admits them and checks what both ends report of them. */
final class BlockBook {
  private final List<BlockRecord> offered = new ArrayList<>();
  private final List<BlockRecord> accepted = new ArrayList<>();
  private final SendBufferLoad load;

  BlockBook(int bufferBytes) {
    load = new SendBufferLoad(bufferBytes);
  }

  /** Records a block, and gives it an ID unless it is refused. */
  boolean admit(BlockRecord block, boolean open) {
    offered.add(block);
    if (!open || !load.hasRoomFor(block.sizeBytes(), block.delivery())) {
      return false;
    }
    block.id = accepted.size();
    accepted.add(block);
    load.add(block.sizeBytes(), block.delivery());
    return true;
  }

  void onDelivered(DeliveredBlock report, long nowMicros) {
    BlockRecord block = settle(report.id(), nowMicros);
    check(
        block.arrivedMicros != BlockRecord.UNKNOWN || block.cancelled != null,
        block,
        "is reported delivered but has not arrived");
    block.delivered = report;
  }

  void onDropped(DroppedBlock report, long nowMicros) {
    settle(report.id(), nowMicros).dropped = report;
  }

  BlockRecord onReceived(long id, byte[] data, long nowMicros) {
    BlockRecord block = unreported(id);
    check(data.length == block.sizeBytes(), block, "arrived with another size");
    check(
        block.crc32 == BlockRecord.UNKNOWN || block.crc32 == Payloads.crc32(ByteBuffer.wrap(data)),
        block,
        "arrived altered");
    block.arrivedMicros = nowMicros;
    return block;
  }

  void onCancelled(CancelledBlock report) {
    // A receiver may cancel a block that its peer has yet to send.
    if (report.id() < accepted.size()) {
      unreported(report.id()).cancelled = report;
    }
  }

  List<BlockRecord> offered() {
    return Collections.unmodifiableList(offered);
  }

  int pending() {
    return load.blocks();
  }

  int refused() {
    return offered.size() - accepted.size();
  }

  private BlockRecord settle(long id, long nowMicros) {
    BlockRecord block = accepted.get(Math.toIntExact(id));
    check(block.outcome() == BlockRecord.Outcome.PENDING, block, "got a second outcome");
    block.settledMicros = nowMicros;
    load.remove(block.sizeBytes(), block.delivery());
    return block;
  }

  private BlockRecord unreported(long id) {
    BlockRecord block = accepted.get(Math.toIntExact(id));
    check(
        block.arrivedMicros == BlockRecord.UNKNOWN && block.cancelled == null,
        block,
        "was reported twice at the receiver");
    return block;
  }

  private static void check(boolean holds, BlockRecord block, String fault) {
    if (!holds) {
      throw new IllegalStateException(block + " " + fault);
    }
  }
}
