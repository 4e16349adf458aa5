package dev.punctual.dtp.internal.send;

import dev.punctual.dtp.internal.frame.StreamFrames;
import java.nio.ByteBuffer;

/**
 * The streams and bytes that the peer allows.
 *
 * <p>A block reserves all its bytes when it starts. A receiver frees credit only for whole blocks,
 * so many partly sent ones could otherwise use it all up and never finish.
 */
public final class SendCredit {
  private final long firstStreamLimitBytes;
  private long limitBytes;
  private long limitStreams;
  private long sentBytes;
  private long reservedBytes;
  private long reportedLimitBytes = -1;
  private long reportedLimitStreams = -1;

  /** Starts from the peer's transport parameters. */
  public SendCredit(long limitBytes, long firstStreamLimitBytes, long limitStreams) {
    this.limitBytes = limitBytes;
    this.firstStreamLimitBytes = firstStreamLimitBytes;
    this.limitStreams = limitStreams;
  }

  public void onMaxData(long limitBytes) {
    this.limitBytes = Math.max(this.limitBytes, limitBytes);
  }

  public void onMaxStreams(long limitStreams) {
    this.limitStreams = Math.max(this.limitStreams, limitStreams);
  }

  /** The new bytes that the peer allows now. */
  public long unusedBytes() {
    return limitBytes - sentBytes;
  }

  /** Counts new bytes on a stream that carries no block. */
  public void spendBesideBlocks(long newBytes) {
    sentBytes += newBytes;
  }

  long firstStreamLimitBytes() {
    return firstStreamLimitBytes;
  }

  boolean allowsStream(long blockId) {
    return blockId < limitStreams;
  }

  /** A block alone may reserve more than there is: other stacks free credit as they read. */
  boolean allowsNewBytes(OutboundBlock block) {
    return block.sizeBytes() == 0
        || (sentBytes < limitBytes
            && (block.holdsCredit
                || reservedBytes == 0
                || sentBytes + reservedBytes + block.sizeBytes() <= limitBytes));
  }

  /** The offset up to which the block may be sent now. */
  int allowedEnd(OutboundBlock block) {
    long end = Math.min(block.streamLimitBytes, block.sentBytes() + limitBytes - sentBytes);
    return end >= block.sizeBytes() ? block.end() : (int) end;
  }

  /** Call before the block records the bytes as sent. */
  void spend(OutboundBlock block, int newBytes) {
    if (!block.holdsCredit) {
      block.holdsCredit = true;
      reservedBytes += block.sizeBytes();
    }
    reservedBytes -= newBytes;
    sentBytes += newBytes;
  }

  void release(OutboundBlock block) {
    if (block.holdsCredit) {
      reservedBytes -= block.unsentBytes();
    }
  }

  boolean owesDataBlocked() {
    return sentBytes == limitBytes && reportedLimitBytes < limitBytes;
  }

  boolean owesStreamsBlocked() {
    return reportedLimitStreams < limitStreams;
  }

  void writeDataBlocked(ByteBuffer out) {
    reportedLimitBytes = limitBytes;
    StreamFrames.writeLimit(out, StreamFrames.DATA_BLOCKED, limitBytes);
  }

  void writeStreamsBlocked(ByteBuffer out) {
    reportedLimitStreams = limitStreams;
    StreamFrames.writeLimit(out, StreamFrames.STREAMS_BLOCKED_UNI, limitStreams);
  }
}
