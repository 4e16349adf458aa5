package dev.punctual.internal.http3;

import static dev.punctual.internal.http3.Http3Error.Code.EXCESSIVE_LOAD;

import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/** Puts a long-lived stream's bytes in order. It holds only bytes that have really arrived. */
public final class StreamInput {
  /** The most bytes that wait to be read, and so the longest frame. */
  public static final int MAX_BYTES = 16 << 10;

  private static final int MAX_PIECES_AHEAD = 64;

  private final TreeMap<Long, byte[]> ahead = new TreeMap<>();
  private ByteBuffer unread = ByteBuffer.allocate(0);
  private long orderedBytes;
  private int aheadBytes;

  /** Takes the next {@code lengthBytes} of {@code data}, without moving its position. */
  public void add(long offset, ByteBuffer data, int lengthBytes) throws Http3Error {
    if (lengthBytes == 0 || offset + lengthBytes <= orderedBytes) {
      return;
    }
    byte[] piece = new byte[lengthBytes];
    data.duplicate().get(piece);
    byte[] rival = ahead.get(offset);
    if (rival == null || rival.length < lengthBytes) {
      ahead.put(offset, piece);
      aheadBytes += lengthBytes - (rival == null ? 0 : rival.length);
    }
    while (!ahead.isEmpty() && ahead.firstKey() <= orderedBytes) {
      Map.Entry<Long, byte[]> first = ahead.pollFirstEntry();
      aheadBytes -= first.getValue().length;
      append(first.getValue(), orderedBytes - first.getKey());
    }
    if (unread.remaining() + aheadBytes > MAX_BYTES || ahead.size() > MAX_PIECES_AHEAD) {
      throw new Http3Error(EXCESSIVE_LOAD, "too much of a stream is waiting for the rest");
    }
  }

  /** The bytes that are in order and not yet read. Reading from the buffer uses them up. */
  public ByteBuffer unread() {
    return unread;
  }

  public int heldBytes() {
    return unread.capacity() + aheadBytes;
  }

  /** The offset up to which the stream has no gap. */
  public long orderedBytes() {
    return orderedBytes;
  }

  private void append(byte[] piece, long knownBytes) {
    if (knownBytes >= piece.length) {
      return;
    }
    int newBytes = piece.length - (int) knownBytes;
    if (unread.capacity() - unread.limit() < newBytes) {
      ByteBuffer larger = ByteBuffer.allocate(2 * unread.remaining() + newBytes);
      larger.put(unread).flip();
      unread = larger;
    }
    System.arraycopy(piece, (int) knownBytes, unread.array(), unread.limit(), newBytes);
    unread.limit(unread.limit() + newBytes);
    orderedBytes += newBytes;
  }
}
