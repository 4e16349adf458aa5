package dev.punctual.dtp.internal.send;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_STATE_ERROR;

import dev.punctual.dtp.SchedulingPolicy;
import dev.punctual.dtp.internal.BlockTable;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.frame.StreamIds;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The sending half of DTP: takes blocks, fills packets, and gives each block one outcome. */
public final class BlockSender {
  /**
   * What stays the same for a connection.
   *
   * @param streams this end's role
   * @param blockInfo whether the peer takes BLOCK_INFO
   * @param redundancy whether the peer takes repair
   * @param bufferBytes the size above which less important blocks are evicted
   * @param unixOffsetMicros Unix time minus the caller's clock
   */
  public record Settings(
      StreamIds streams,
      boolean blockInfo,
      boolean redundancy,
      long bufferBytes,
      long unixOffsetMicros) {}

  private final Settings settings;
  private final SendCredit credit;
  private final SendPath path;
  private final SenderEvents events;
  private final BlockTable<OutboundBlock> blocks =
      new BlockTable<>(OutboundBlock::new, OutboundBlock::id);
  private final SendQueue queue;
  private final Deadlines deadlines;
  private final Resets resets;
  private final Protection protection;
  private final BlockWriter writer;
  private final RangeSet updatesOwed = new RangeSet();
  private long bufferedBytes;
  private long nextBlockId;

  public BlockSender(
      Settings settings,
      SchedulingPolicy policy,
      SendCredit credit,
      SendPath path,
      SenderEvents events) {
    this.settings = settings;
    this.credit = credit;
    this.path = path;
    this.events = events;
    queue = new SendQueue(policy, credit);
    deadlines = new Deadlines(path);
    resets = new Resets(settings.streams(), credit);
    protection = new Protection(path);
    writer = new BlockWriter(settings, credit, path, protection, events);
  }

  /** Takes a block, and keeps its payload until its outcome. The caller bounds their number. */
  public void add(
      long blockId,
      byte[] payload,
      int sizeBytes,
      int priority,
      long deadlineMicros,
      int dependents,
      long startMicros) {
    OutboundBlock block = blocks.add(blockId);
    block.reset(blockId, payload, sizeBytes, startMicros);
    block.setDelivery(priority, deadlineMicros, dependents);
    block.streamLimitBytes = credit.firstStreamLimitBytes();
    nextBlockId = Math.max(nextBlockId, blockId + 1);
    bufferedBytes += sizeBytes;
    deadlines.add(block);
    queue.add(block);
    while (bufferedBytes > settings.bufferBytes()) {
      OutboundBlock victim = deadlines.evictableFor(priority);
      if (victim == null) {
        break;
      }
      drop(victim, DropCause.EVICTED);
    }
  }

  public void update(long blockId, int priority, long deadlineMicros, int dependents) {
    OutboundBlock block = blocks.get(blockId);
    if (block != null) {
      queue.remove(block);
      deadlines.remove(block);
      block.setDelivery(priority, deadlineMicros, dependents);
      deadlines.add(block);
      queue.add(block);
      if (settings.blockInfo() && block.nextOffset() > 0) {
        updatesOwed.add(blockId, blockId + 1);
      }
    }
  }

  public void retreat(long blockId) {
    OutboundBlock block = blocks.get(blockId);
    if (block != null) {
      drop(block, DropCause.RETREATED);
    }
  }

  /** Drops every block. It leaves the policy alone, which may be what failed. */
  public void close() {
    while (blocks.size() > 0) {
      OutboundBlock block = blocks.any();
      deadlines.remove(block);
      forget(block);
      events.onDropped(block, DropCause.CONNECTION_CLOSED);
    }
  }

  /** The size of all blocks that have no outcome. */
  public long bufferedBytes() {
    return bufferedBytes;
  }

  /** The block bytes that could be sent now. */
  public long readyBytes() {
    return queue.readyBytes();
  }

  public boolean owesControlFrames() {
    return resets.isOwed() || !updatesOwed.isEmpty() || queue.owesBlockedFrames();
  }

  /** Drops the blocks whose time has run out. */
  public void expire(long nowMicros) {
    for (OutboundBlock block = deadlines.expired(nowMicros);
        block != null;
        block = deadlines.expired(nowMicros)) {
      dropLate(block, nowMicros);
    }
  }

  public long nextExpiryMicros() {
    return deadlines.nextExpiryMicros();
  }

  /** Fills the rest of a packet, and records what it carries. */
  public void write(ByteBuffer out, SentFrames sent, long nowMicros) {
    resets.write(out, sent);
    queue.writeBlockedFrames(out);
    writeUpdates(out, sent);
    boolean room = true;
    while (room) {
      OutboundBlock block = next(nowMicros);
      if (block == null || !path.suits(block, sent.pathId, nowMicros)) {
        return;
      }
      int remainingBytes = block.remainingBytes();
      room = writer.write(block, out, sent, nowMicros);
      queue.onProgress(block, remainingBytes);
    }
  }

  /**
   * The block that the next packet will carry, or null. Chosen ones that are too late are dropped.
   */
  public @Nullable OutboundBlock next(long nowMicros) {
    OutboundBlock block = queue.next(path, nowMicros);
    while (block != null && deadlines.isTooLate(block, block.remainingSourceBytes(), nowMicros)) {
      stopSending(block, nowMicros);
      block = queue.next(path, nowMicros);
    }
    return block;
  }

  /** Adds the packet's pieces of blocks that have deadlines: all, or those as small as audio. */
  public void addTwins(SentFrames sent, boolean onlySmall, Twins twins) {
    for (int frame = 0; frame < sent.size(); frame++) {
      OutboundBlock block =
          sent.kind(frame) == SentFrames.Kind.DATA ? carriedBlock(sent, frame) : null;
      if (block != null && (onlySmall ? block.isSmallAndUrgent() : !block.isReliable())) {
        int start = sent.offset(frame);
        twins.add(
            new Twins.Piece(block.id(), start, start + sent.lengthBytes(frame)),
            block.isSmallAndUrgent());
      }
    }
  }

  /** Fills a packet with those of the twins that can still be of use. */
  public void writeTwins(Twins twins, ByteBuffer out, SentFrames sent, long nowMicros) {
    for (Twins.Piece piece; (piece = twins.pieces.poll()) != null; ) {
      OutboundBlock block = blocks.get(piece.blockId());
      if (block == null
          || block.isAcked(piece.start(), piece.end())
          || deadlines.isTooLate(block, 0, nowMicros)) {
        continue;
      }
      queue.remove(block);
      int end = writer.writeAgain(block, piece.start(), piece.end(), out, sent);
      queue.add(block);
      if (end < piece.end()) {
        twins.add(new Twins.Piece(piece.blockId(), end, piece.end()), true);
        return;
      }
    }
  }

  /** The packet with these frames reached the peer at this time, on the caller's clock. */
  public void onAcked(SentFrames sent, long arrivalMicros) {
    for (int frame = 0; frame < sent.size(); frame++) {
      OutboundBlock block = carriedBlock(sent, frame);
      if (block == null) {
        continue;
      }
      // Most acknowledgements leave what is still to send as it is, and need not trouble the
      // policy.
      int offset = sent.offset(frame);
      SentGroup group = block.groupAt(offset);
      boolean requeue = group != null || block.hasResend() || block.copiesOwed() > 0;
      if (requeue) {
        queue.remove(block);
      }
      events.onBytesAcked(
          group != null && sent.kind(frame) == SentFrames.Kind.REPAIR
              ? block.onRepairAcked(group, arrivalMicros)
              : block.onDataAcked(offset, offset + sent.lengthBytes(frame), arrivalMicros));
      if (block.isComplete()) {
        queue.remove(block); // It may still owe repair.
        deadlines.remove(block);
        forget(block);
        events.onDelivered(block);
      } else if (requeue) {
        queue.add(block);
      }
    }
  }

  /** The packet with these frames was lost. Its bytes are resent when their turn comes in time. */
  public void onLost(SentFrames sent) {
    for (int frame = 0; frame < sent.size(); frame++) {
      long blockId = sent.blockId(frame);
      OutboundBlock block = carriedBlock(sent, frame);
      if (block != null) {
        block.lostOnPath = sent.pathId;
        onPieceLost(block, sent.kind(frame), sent.offset(frame), sent.lengthBytes(frame));
      } else if (sent.kind(frame) == SentFrames.Kind.RESET_STREAM) {
        resets.add(blockId, sent.lengthBytes(frame));
      } else if (sent.kind(frame) == SentFrames.Kind.BLOCK_INFO_UPDATE) {
        updatesOwed.add(blockId, blockId + 1);
      }
    }
  }

  /** Queues a packet's bytes again, as far as they can help, without counting them as lost. */
  public void resendAsProbe(SentFrames sent, long nowMicros) {
    for (int frame = 0; frame < sent.size(); frame++) {
      OutboundBlock block = carriedBlock(sent, frame);
      if (block != null
          && sent.kind(frame) == SentFrames.Kind.DATA
          && !deadlines.isTooLate(block, sent.lengthBytes(frame), nowMicros)) {
        queue.remove(block);
        block.resend(sent.offset(frame), sent.offset(frame) + sent.lengthBytes(frame));
        queue.add(block);
      }
    }
  }

  /** A packet arrived from the peer. */
  public void onPeerActivity() throws ProtocolViolation {
    queue.askAgain();
    resets.checkLimit();
  }

  public void onStopSending(long streamId) throws ProtocolViolation {
    OutboundBlock block = blockOnStream(streamId);
    if (block != null) {
      drop(block, DropCause.CANCELLED_BY_PEER);
    }
  }

  public void onMaxStreamData(long streamId, long limitBytes) throws ProtocolViolation {
    OutboundBlock block = blockOnStream(streamId);
    if (block != null && limitBytes > block.streamLimitBytes) {
      queue.remove(block);
      block.streamLimitBytes = limitBytes;
      queue.add(block);
    }
  }

  private void writeUpdates(ByteBuffer out, SentFrames sent) {
    while (!updatesOwed.isEmpty()) {
      long blockId = updatesOwed.start(0);
      OutboundBlock block = blocks.get(blockId);
      if (block != null && !writer.writeUpdate(block, out, sent)) {
        return;
      }
      updatesOwed.remove(blockId, blockId + 1);
    }
  }

  private void onPieceLost(OutboundBlock block, SentFrames.Kind kind, int offset, int lengthBytes) {
    queue.remove(block);
    SentGroup group = block.groupAt(offset);
    if (group != null && kind == SentFrames.Kind.REPAIR) {
      block.onRepairLost(group);
    } else {
      block.onDataLost(offset, offset + lengthBytes);
    }
    queue.add(block);
  }

  /** Ends a block that is too late, unless only its repair is: then it may well have arrived. */
  private void stopSending(OutboundBlock block, long nowMicros) {
    if (block.remainingSourceBytes() > 0) {
      dropLate(block, nowMicros);
    } else {
      queue.remove(block);
      block.abandonRepair();
      queue.add(block);
    }
  }

  private void dropLate(OutboundBlock block, long nowMicros) {
    if (block.unsentBytes() > 0) {
      protection.onCrowdedOut(block, nowMicros);
    }
    drop(block, DropCause.DEADLINE);
  }

  private void drop(OutboundBlock block, DropCause cause) {
    queue.remove(block);
    deadlines.remove(block);
    resets.add(block.id(), block.sentBytes());
    forget(block);
    events.onDropped(block, cause);
  }

  private void forget(OutboundBlock block) {
    blocks.remove(block.id());
    updatesOwed.remove(block.id(), block.id() + 1);
    credit.release(block);
    bufferedBytes -= block.sizeBytes();
    block.releasePayload();
  }

  /** The pending block whose data or repair the frame carried, or null. */
  private @Nullable OutboundBlock carriedBlock(SentFrames sent, int frame) {
    SentFrames.Kind kind = sent.kind(frame);
    return kind == SentFrames.Kind.DATA || kind == SentFrames.Kind.REPAIR
        ? blocks.get(sent.blockId(frame))
        : null;
  }

  private @Nullable OutboundBlock blockOnStream(long streamId) throws ProtocolViolation {
    long blockId = settings.streams().outgoingBlock(streamId);
    if (blockId >= nextBlockId) {
      throw new ProtocolViolation(STREAM_STATE_ERROR, "stream " + streamId + " is not open");
    }
    return blocks.get(blockId);
  }
}
