package dev.punctual.internal.http3;

import static dev.punctual.dtp.internal.frame.StreamFrames.STREAM;
import static dev.punctual.dtp.internal.frame.StreamFrames.STREAM_FIN_BIT;
import static dev.punctual.dtp.internal.frame.StreamFrames.STREAM_LENGTH_BIT;
import static dev.punctual.dtp.internal.frame.StreamFrames.STREAM_OFFSET_BIT;

import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.StreamFrames;
import dev.punctual.dtp.internal.send.SendCredit;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Sends a long-lived stream, within its credit, until each byte is acknowledged. The stream's end
 * counts as one more byte in the ranges, and a reset as a range of none.
 */
public final class StreamOutput {
  private static final int MAX_HEADER_BYTES = 3 + 2 * Varint.MAX_BYTES;

  private final int streamId;
  private final SendCredit credit;
  private final RangeSet unsent = new RangeSet();
  private final RangeSet unacknowledged = new RangeSet();
  private byte[] buffer = {};
  private long bufferOffset;
  private long sizeBytes;
  private long sentBytes;
  private long limitBytes;
  private boolean ended;
  private boolean reset;
  private boolean resetOwed;

  public StreamOutput(int streamId, SendCredit credit, long limitBytes) {
    this.streamId = streamId;
    this.credit = credit;
    this.limitBytes = limitBytes;
  }

  /** Queues bytes, unless the stream has ended. */
  public void append(byte[] bytes) {
    if (ended) {
      return;
    }
    if (sizeBytes + bytes.length - bufferOffset > buffer.length) {
      int heldBytes = heldBytes();
      int from = (int) (sizeBytes - heldBytes - bufferOffset);
      buffer = Arrays.copyOfRange(buffer, from, from + 2 * (heldBytes + bytes.length));
      bufferOffset += from;
    }
    System.arraycopy(bytes, 0, buffer, (int) (sizeBytes - bufferOffset), bytes.length);
    queue(bytes.length);
    sizeBytes += bytes.length;
  }

  public void end() {
    if (!ended) {
      ended = true;
      queue(1);
    }
  }

  /** The bytes from the oldest that the peer has not acknowledged. */
  public int heldBytes() {
    return unacknowledged.isEmpty() ? 0 : (int) (sizeBytes - unacknowledged.start(0));
  }

  public boolean isAcknowledged() {
    return unacknowledged.isEmpty();
  }

  public void onMaxStreamData(long limitBytes) {
    this.limitBytes = Math.max(this.limitBytes, limitBytes);
  }

  public void onStopSending() {
    resetOwed |= !reset;
    reset = true;
    ended = true;
    unsent.clear();
    unacknowledged.clear();
  }

  public boolean hasWaiting() {
    return resetOwed || (!unsent.isEmpty() && unsent.start(0) < allowedEnd());
  }

  public void write(ByteBuffer out, SentFrames sent) {
    while (hasWaiting() && out.remaining() > MAX_HEADER_BYTES) {
      if (resetOwed) {
        resetOwed = false;
        StreamFrames.writeResetStream(out, streamId, sentBytes);
        sent.add(SentFrames.Kind.OTHER, 0, streamId, 0);
      } else {
        writeData(out, sent);
      }
    }
  }

  /** The stream of a frame that {@link #write} recorded. */
  public static long streamOf(SentFrames sent, int frame) {
    return sent.offset(frame);
  }

  public void onAcked(SentFrames sent, int frame) {
    long start = sent.blockId(frame);
    unsent.remove(start, start + sent.lengthBytes(frame));
    unacknowledged.remove(start, start + sent.lengthBytes(frame));
  }

  public void onLost(SentFrames sent, int frame) {
    long start = sent.blockId(frame);
    long end = start + sent.lengthBytes(frame);
    resetOwed |= start == end;
    for (int range = 0; range < unacknowledged.rangeCount(); range++) {
      unsent.add(
          Math.max(start, unacknowledged.start(range)), Math.min(end, unacknowledged.end(range)));
    }
  }

  private void queue(int lengthBytes) {
    unsent.add(sizeBytes, sizeBytes + lengthBytes);
    unacknowledged.add(sizeBytes, sizeBytes + lengthBytes);
  }

  private long allowedEnd() {
    long end = Math.min(limitBytes, sentBytes + credit.unusedBytes());
    return end >= sizeBytes ? Long.MAX_VALUE : end;
  }

  private void writeData(ByteBuffer out, SentFrames sent) {
    long start = unsent.start(0);
    long roomEnd = start + out.remaining() - MAX_HEADER_BYTES;
    long end = Math.min(unsent.end(0), Math.min(allowedEnd(), roomEnd));
    int dataBytes = (int) (Math.min(end, sizeBytes) - start);
    int finBit = end > sizeBytes ? STREAM_FIN_BIT : 0;
    Varint.write(out, STREAM | STREAM_OFFSET_BIT | STREAM_LENGTH_BIT | finBit);
    Varint.write(out, streamId);
    Varint.write(out, start);
    Varint.write(out, dataBytes);
    out.put(buffer, (int) (start - bufferOffset), dataBytes);
    unsent.remove(start, end);
    sent.add(SentFrames.Kind.OTHER, start, streamId, (int) (end - start));
    long newBytes = Math.max(0, start + dataBytes - sentBytes);
    credit.spendBesideBlocks(newBytes);
    sentBytes += newBytes;
  }
}
