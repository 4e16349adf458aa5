package dev.punctual.dtp.internal.send;

import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.FIRST_SEND;
import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.REPAIR;
import static dev.punctual.dtp.internal.send.SenderEvents.Purpose.RESEND;

import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.fec.GroupShape;
import dev.punctual.dtp.internal.fec.ReedSolomon;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
import java.nio.ByteBuffer;

/** Writes a block's next frames: what was lost, then repair that is owed, then new bytes. */
final class BlockWriter {
  /** A smaller piece of a block is not worth its header. */
  private static final int LEAST_PIECE_BYTES = 32;

  private static final int NO_ROOM = -1;

  private final BlockSender.Settings settings;
  private final SendCredit credit;
  private final SendPath path;
  private final Protection protection;
  private final SenderEvents events;
  private final ReedSolomon code = new ReedSolomon();
  private final BlockInfo info = new BlockInfo();
  private final RepairHeader repair = new RepairHeader();

  BlockWriter(
      BlockSender.Settings settings,
      SendCredit credit,
      SendPath path,
      Protection protection,
      SenderEvents events) {
    this.settings = settings;
    this.credit = credit;
    this.path = path;
    this.protection = protection;
    this.events = events;
  }

  /**
   * Writes one piece of the block, if it fits.
   *
   * @return true if the packet may take more. Two symbols of a group, or two copies of a piece,
   *     never share a packet.
   */
  boolean write(OutboundBlock block, ByteBuffer out, SentFrames sent, long nowMicros) {
    describe(block);
    if (block.copiesOwed() > 0) {
      return writeCopy(block, out, sent);
    }
    if (block.hasResend()) {
      return writeResend(block, out, sent, nowMicros);
    }
    SentGroup group = block.groupOwingRepair();
    if (group != null) {
      return writeRepair(block, group, out, sent);
    }
    if (settings.redundancy()) {
      protection.consider(block, maxSymbolBytes(block, block.nextOffset()), nowMicros);
    }
    int start = block.nextOffset();
    int end = pieceEnd(block, start, credit.allowedEnd(block), out);
    if (end == NO_ROOM) {
      return false;
    }
    credit.spend(block, Math.min(end, block.sizeBytes()) - start);
    writePiece(block, start, end, FIRST_SEND, out, sent);
    return block.groupAt(start) == null;
  }

  /** Writes the block's changed BLOCK_INFO. Returns false if it does not fit. */
  boolean writeUpdate(OutboundBlock block, ByteBuffer out, SentFrames sent) {
    describe(block);
    if (info.frameBytes() > out.remaining()) {
      return false;
    }
    info.write(out);
    sent.add(SentFrames.Kind.BLOCK_INFO_UPDATE, block.id(), 0, 0);
    return true;
  }

  /** Writes a piece that is under way once more, as far as it fits. Returns where that ends. */
  int writeAgain(OutboundBlock block, int start, int end, ByteBuffer out, SentFrames sent) {
    describe(block);
    int writtenEnd = pieceEnd(block, start, end, out);
    if (writtenEnd == NO_ROOM) {
      return start;
    }
    writePiece(block, start, writtenEnd, REPAIR, out, sent);
    return writtenEnd;
  }

  private boolean writeResend(
      OutboundBlock block, ByteBuffer out, SentFrames sent, long nowMicros) {
    int start = block.resendStart();
    int end = pieceEnd(block, start, block.resendEnd(), out);
    if (end == NO_ROOM) {
      return false;
    }
    int copies = settings.redundancy() ? protection.extraCopies(block, end - start, nowMicros) : 0;
    writePiece(block, start, end, RESEND, out, sent);
    block.oweCopies(start, end, copies);
    return copies == 0 && block.groupAt(start) == null;
  }

  private boolean writeCopy(OutboundBlock block, ByteBuffer out, SentFrames sent) {
    int start = block.copyStart();
    int frameBytes = headerBytes(start) + block.copyEnd() - start;
    if (frameBytes > path.packetRoomBytes()) {
      block.oweCopies(0, 0, 0); // Packets have become smaller since the resend.
      return true;
    }
    if (frameBytes <= out.remaining()) {
      writePiece(block, start, block.copyEnd(), REPAIR, out, sent);
      block.onCopySent();
    }
    return false;
  }

  /** Where a piece that starts here ends in this packet; or {@link #NO_ROOM}. */
  private int pieceEnd(OutboundBlock block, int start, int wantedEnd, ByteBuffer out) {
    int wantedBytes = Math.min(wantedEnd, block.boundaryAfter(start)) - start;
    int headerBytes = headerBytes(start);
    int roomBytes = out.remaining() - headerBytes;
    boolean keepWhole =
        block.groupAt(start) != null && headerBytes + wantedBytes <= path.packetRoomBytes();
    return roomBytes < (keepWhole ? wantedBytes : Math.min(wantedBytes, LEAST_PIECE_BYTES))
        ? NO_ROOM
        : start + Math.min(wantedBytes, roomBytes);
  }

  private void writePiece(
      OutboundBlock block,
      int start,
      int end,
      SenderEvents.Purpose purpose,
      ByteBuffer out,
      SentFrames sent) {
    int lengthBytes = Math.min(end, block.sizeBytes()) - start;
    if (infoBytes(start) > 0) {
      info.write(out);
    }
    StreamFrames.writeStream(
        out, info.streamId, block.payload(), start, lengthBytes, end == block.end());
    sent.add(SentFrames.Kind.DATA, block.id(), start, end - start);
    block.onSent(start, end);
    block.sentOnPath = sent.pathId;
    events.onBytesSent(purpose, lengthBytes);
  }

  private int headerBytes(int start) {
    return infoBytes(start) + StreamFrames.streamHeaderBytes(info.streamId, start);
  }

  private boolean writeRepair(
      OutboundBlock block, SentGroup group, ByteBuffer out, SentFrames sent) {
    int offset = group.shape.offset();
    int symbolBytes = group.shape.symbolBytes();
    if (symbolBytes > maxSymbolBytes(block, offset)) {
      block.abandonRepair(); // Packets have become smaller since the group was planned.
      return true;
    }
    if (out.remaining() < repairOverheadBytes(block, offset) + symbolBytes) {
      return false;
    }
    if (infoBytes(offset) > 0) {
      info.write(out);
    }
    repair.streamId = info.streamId;
    repair.group.set(group.shape);
    repair.index = group.shape.sourceSymbols() + group.repairsUsed;
    repair.write(out);
    code.encode(
        group.shape,
        block.payload(),
        group.repairsUsed++,
        out.array(),
        out.arrayOffset() + out.position());
    out.position(out.position() + symbolBytes);
    sent.add(SentFrames.Kind.REPAIR, block.id(), offset, symbolBytes);
    events.onBytesSent(REPAIR, symbolBytes);
    return false;
  }

  private int maxSymbolBytes(OutboundBlock block, int groupOffset) {
    return Math.min(
        GroupShape.MAX_SYMBOL_BYTES,
        path.packetRoomBytes() - repairOverheadBytes(block, groupOffset));
  }

  private int repairOverheadBytes(OutboundBlock block, int groupOffset) {
    return infoBytes(groupOffset) + RepairHeader.maxBytes(info.streamId, block.sizeBytes());
  }

  /** BLOCK_INFO goes with all that can yield the first byte, so no block completes without it. */
  private int infoBytes(int offset) {
    return offset == 0 && settings.blockInfo() ? info.frameBytes() : 0;
  }

  private void describe(OutboundBlock block) {
    info.streamId = settings.streams().outgoingStream(block.id());
    info.sizeBytes = block.sizeBytes();
    info.priority = block.priority();
    info.deadlineMicros = block.deadlineMicros();
    info.startUnixMicros = Math.max(0, block.startMicros() + settings.unixOffsetMicros());
  }
}
