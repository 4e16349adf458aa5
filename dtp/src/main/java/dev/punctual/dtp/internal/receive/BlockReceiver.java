package dev.punctual.dtp.internal.receive;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FLOW_CONTROL_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_LIMIT_ERROR;
import static dev.punctual.dtp.internal.receive.InboundBlock.UNKNOWN_SIZE;

import dev.punctual.dtp.internal.BlockTable;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.ReceiverEvents.CancelCause;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The receiving half of DTP: reports each block once, as whole or as cancelled. */
public final class BlockReceiver {
  /**
   * What this end declared in its transport parameters.
   *
   * @param streams this end's role
   * @param maxBlockBytes the credit of each stream, which never grows
   * @param windowBytes the credit for all blocks that the application has not taken
   * @param windowBlocks the most such blocks
   */
  public record Settings(
      StreamIds streams, int maxBlockBytes, long windowBytes, int windowBlocks) {}

  /**
   * A block's record takes an eighth of this, but in several small objects, and a collector's
   * pauses grow with their number.
   */
  private static final int RECORD_BYTES = 2048;

  private final Settings settings;
  private final ReceiverEvents events;
  private final ReceiveCredit credit;
  private final BlockMemory memory;
  private final Rebuilder rebuilder;
  private final BlockTable<InboundBlock> blocks =
      new BlockTable<>(InboundBlock::new, InboundBlock::id);
  // Each gap in these is a stream that holds credit, so windowBlocks bounds them.
  private final RangeSet finished = new RangeSet();
  private final RangeSet stopsOwed = new RangeSet();
  private long openedBlocks;

  public BlockReceiver(Settings settings, ReceiverEvents events) {
    this.settings = settings;
    this.events = events;
    credit =
        new ReceiveCredit(
            settings.windowBytes(), settings.windowBlocks(), settings.maxBlockBytes());
    memory = new BlockMemory(settings.maxBlockBytes(), credit);
    rebuilder = new Rebuilder(events);
  }

  public void onBlockInfo(BlockInfo info, long packetNumber, long arrivalMicros)
      throws ProtocolViolation {
    InboundBlock block = blockOnStream(info.streamId, info.sizeBytes);
    if (block != null) {
      block.setSize((int) info.sizeBytes);
      block.setInfo(info, packetNumber, arrivalMicros);
    }
  }

  /** Returns true if the frame ends its block, or comes after the end. */
  public boolean onStream(long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin)
      throws ProtocolViolation {
    InboundBlock block = blockOnStream(streamId, offset + lengthBytes);
    if (block == null) {
      return true;
    }
    int start = (int) offset;
    int end = start + lengthBytes;
    if (fin) {
      block.setSize(end);
    }
    reach(block, end);
    if (!block.unwanted) {
      makeRoom(block, lengthBytes);
      if (block.markReceived(start, end)) {
        block.buffer.put(start, data, lengthBytes);
        rebuilder.onProgress(block, start, end);
      }
      memory.recount(block);
    }
    return finishIfDone(block);
  }

  /** Returns true if the symbol ends its block. */
  public boolean onRepair(RepairHeader header, ByteBuffer symbol) throws ProtocolViolation {
    InboundBlock block = blockOnStream(header.streamId, header.group.end());
    if (block == null) {
      return false;
    }
    // Repair follows all of its group's source, so it shows how far the sender has come.
    reach(block, header.group.end());
    if (!block.unwanted) {
      makeRoom(block, header.group.symbolBytes());
      rebuilder.onRepair(block, header, symbol);
      memory.recount(block);
    }
    return finishIfDone(block);
  }

  public void onResetStream(long streamId, long finalSizeBytes) throws ProtocolViolation {
    InboundBlock block = blockOnStream(streamId, finalSizeBytes);
    if (block == null) {
      return;
    }
    if (finalSizeBytes < block.reachedBytes) {
      throw block.sizeChanged();
    }
    reach(block, (int) finalSizeBytes);
    finishCancelled(
        block, block.unwanted ? CancelCause.CANCELLED_HERE : CancelCause.DROPPED_BY_SENDER);
  }

  /** A stream that waits at the largest block's size would wait for ever. */
  public void onStreamDataBlocked(long streamId, long limitBytes) throws ProtocolViolation {
    InboundBlock block = blockOnStream(streamId, 0);
    if (block != null && limitBytes >= settings.maxBlockBytes()) {
      cancel(block.id());
    }
  }

  /** Asks the sender to drop a block. It is reported cancelled once the sender has stopped. */
  public void cancel(long blockId) {
    if (blockId < 0 || !credit.allowsStream(blockId) || finished.contains(blockId)) {
      return;
    }
    InboundBlock block = open(blockId);
    if (!block.unwanted) {
      block.unwanted = true;
      freeMemory(block);
      stopsOwed.add(blockId, blockId + 1);
      finishIfDone(block);
    }
  }

  /** Returns the credit of reported blocks. The bytes are those of the ones that were whole. */
  public void release(int reportedBlocks, long receivedBytes) {
    credit.free(reportedBlocks, receivedBytes);
  }

  /** Grants the least credit that lets a largest block through, or the whole window again. */
  public void setShortOfMemory(boolean isShort) {
    credit.setShrunk(isShort);
  }

  /** About how much memory the peer's unfinished blocks hold, with all that keeps track of them. */
  public long heldBytes() {
    return memory.heldBytes()
        + rebuilder.heldBytes()
        + (long) RECORD_BYTES * blocks.size()
        + finished.heldBytes()
        + stopsOwed.heldBytes();
  }

  /** Cancels every block that has begun to arrive. */
  public void close() {
    while (blocks.size() > 0) {
      InboundBlock block = blocks.any();
      finishCancelled(
          block, block.unwanted ? CancelCause.CANCELLED_HERE : CancelCause.CONNECTION_CLOSED);
    }
  }

  public boolean owesControlFrames() {
    return credit.owesGrant() || owesStop();
  }

  public void write(ByteBuffer out, SentFrames sent) {
    credit.write(out, sent);
    while (owesStop() && out.remaining() >= StreamFrames.MAX_CONTROL_BYTES) {
      long blockId = stopsOwed.start(0);
      stopsOwed.remove(blockId, blockId + 1);
      StreamFrames.writeStopSending(out, settings.streams().incomingStream(blockId));
      sent.add(SentFrames.Kind.STOP_SENDING, blockId, 0, 0);
    }
  }

  /** The packet with these frames was lost. */
  public void onLost(SentFrames sent) {
    for (int frame = 0; frame < sent.size(); frame++) {
      long blockId = sent.blockId(frame);
      if (sent.kind(frame) == SentFrames.Kind.CREDIT) {
        credit.onGrantLost();
      } else if (sent.kind(frame) == SentFrames.Kind.STOP_SENDING && !finished.contains(blockId)) {
        stopsOwed.add(blockId, blockId + 1);
      }
    }
  }

  /** STOP_SENDING for a stream that the peer has not opened would be a protocol error. */
  private boolean owesStop() {
    return !stopsOwed.isEmpty() && stopsOwed.start(0) < openedBlocks;
  }

  /** The block that a frame names, or null if it has been reported. */
  private @Nullable InboundBlock blockOnStream(long streamId, long claimedBytes)
      throws ProtocolViolation {
    long blockId = settings.streams().incomingBlock(streamId);
    if (!credit.allowsStream(blockId)) {
      throw new ProtocolViolation(STREAM_LIMIT_ERROR, "stream " + streamId + " is past the limit");
    }
    if (claimedBytes > settings.maxBlockBytes()) {
      throw new ProtocolViolation(
          FLOW_CONTROL_ERROR,
          "block " + blockId + " is larger than " + settings.maxBlockBytes() + " bytes");
    }
    openedBlocks = Math.max(openedBlocks, blockId + 1);
    return finished.contains(blockId) ? null : open(blockId);
  }

  private InboundBlock open(long blockId) {
    InboundBlock block = blocks.get(blockId);
    if (block == null) {
      block = blocks.add(blockId);
      block.reset(blockId);
    }
    return block;
  }

  private void reach(InboundBlock block, int end) throws ProtocolViolation {
    if (block.sizeBytes() != UNKNOWN_SIZE && end > block.sizeBytes()) {
      throw block.sizeChanged();
    }
    if (end > block.reachedBytes) {
      credit.charge(end - block.reachedBytes);
      block.reachedBytes = end;
    }
  }

  private void makeRoom(InboundBlock block, int arrivedBytes) {
    if (memory.makeRoom(block, arrivedBytes)) {
      rebuilder.onProgress(block, 0, block.reachedBytes);
    }
  }

  private boolean finishIfDone(InboundBlock block) {
    if (block.unwanted && block.reachedBytes == block.sizeBytes()) {
      finishCancelled(block, CancelCause.CANCELLED_HERE);
      return true;
    }
    if (!block.isWhole()) {
      return false;
    }
    byte[] data = memory.take(block);
    forget(block);
    events.onReceived(block, data);
    return true;
  }

  private void finishCancelled(InboundBlock block, CancelCause cause) {
    credit.free(0, block.reachedBytes);
    forget(block);
    events.onCancelled(block, cause);
  }

  private void forget(InboundBlock block) {
    blocks.remove(block.id());
    finished.add(block.id(), block.id() + 1);
    freeMemory(block);
  }

  private void freeMemory(InboundBlock block) {
    rebuilder.forget(block);
    memory.free(block);
  }
}
