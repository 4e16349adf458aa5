package dev.punctual.dtp.internal;

import dev.punctual.dtp.FixedPath;
import dev.punctual.dtp.SchedulingPolicies;
import dev.punctual.dtp.internal.frame.BlockFrameHandler;
import dev.punctual.dtp.internal.frame.BlockFrameReader;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.dtp.internal.receive.InboundBlock;
import dev.punctual.dtp.internal.receive.ReceiverEvents;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.dtp.internal.send.DropCause;
import dev.punctual.dtp.internal.send.OutboundBlock;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.dtp.internal.send.SenderEvents;
import java.nio.ByteBuffer;

/** A sender and a receiver, and the way from a frame to the one that it is for. */
class BlockEnds implements SenderEvents, ReceiverEvents, BlockFrameHandler {
  static final int MAX_BLOCK_BYTES = 100_000;
  static final int WINDOW_BYTES = 2 * MAX_BLOCK_BYTES;
  static final int WINDOW_BLOCKS = 64;
  static final int BUFFER_BYTES = 1_000_000;

  final FixedPath path = new FixedPath();
  final SendCredit credit = new SendCredit(WINDOW_BYTES, MAX_BLOCK_BYTES, WINDOW_BLOCKS);
  final BlockSender sender =
      new BlockSender(
          new BlockSender.Settings(StreamIds.CLIENT, true, true, BUFFER_BYTES, 0),
          SchedulingPolicies.mostValueOnTime(),
          credit,
          path,
          this);
  final BlockReceiver receiver =
      new BlockReceiver(
          new BlockReceiver.Settings(
              StreamIds.SERVER, MAX_BLOCK_BYTES, WINDOW_BYTES, WINDOW_BLOCKS),
          this);

  boolean applicationTakesBlocks = true;
  long nowMicros;
  int receivedBlocks;
  int rebuiltBytes;

  private final BlockFrameReader reader = new BlockFrameReader();
  private long readingNumber;

  void read(long number, ByteBuffer frames) throws ProtocolViolation {
    readingNumber = number;
    while (frames.hasRemaining()) {
      if (!reader.read((int) Varint.read(frames), frames, this)) {
        throw new AssertionError("unknown frame");
      }
    }
  }

  @Override
  public void onDelivered(OutboundBlock block) {}

  @Override
  public void onDropped(OutboundBlock block, DropCause cause) {}

  @Override
  public void onReceived(InboundBlock block, byte[] data) {
    receivedBlocks++;
    if (applicationTakesBlocks) {
      receiver.release(1, data.length);
    }
  }

  @Override
  public void onCancelled(InboundBlock block, CancelCause cause) {
    if (applicationTakesBlocks) {
      receiver.release(1, 0);
    }
  }

  @Override
  public void onBytesSent(Purpose purpose, int sizeBytes) {}

  @Override
  public void onBytesAcked(int sizeBytes) {}

  @Override
  public void onBytesRebuilt(int sizeBytes) {
    rebuiltBytes += sizeBytes;
  }

  @Override
  public void onStream(long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin)
      throws ProtocolViolation {
    receiver.onStream(streamId, offset, data, lengthBytes, fin);
  }

  @Override
  public void onBlockInfo(BlockInfo info) throws ProtocolViolation {
    receiver.onBlockInfo(info, readingNumber, nowMicros);
  }

  @Override
  public void onRepair(RepairHeader header, ByteBuffer symbol) throws ProtocolViolation {
    receiver.onRepair(header, symbol);
  }

  @Override
  public void onResetStream(long streamId, long errorCode, long finalSizeBytes)
      throws ProtocolViolation {
    receiver.onResetStream(streamId, finalSizeBytes);
  }

  @Override
  public void onStopSending(long streamId, long errorCode) throws ProtocolViolation {
    sender.onStopSending(streamId);
  }

  @Override
  public void onMaxStreamData(long streamId, long limitBytes) throws ProtocolViolation {
    sender.onMaxStreamData(streamId, limitBytes);
  }

  @Override
  public void onStreamDataBlocked(long streamId, long limitBytes) throws ProtocolViolation {
    receiver.onStreamDataBlocked(streamId, limitBytes);
  }

  @Override
  public void onLimit(int type, long limit) {
    if (type == StreamFrames.MAX_DATA) {
      credit.onMaxData(limit);
    } else if (type == StreamFrames.MAX_STREAMS_UNI) {
      credit.onMaxStreams(limit);
    }
  }
}
