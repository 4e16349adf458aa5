package dev.punctual.dtp.internal.receive;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The bytes of an unfinished block. They lie at their offsets in one array, once the peer has sent
 * enough to be worth it. Until then they are kept as they came, each piece behind its place.
 */
final class BlockBuffer {
  /** What a piece takes beside its bytes: an offset and a length. */
  static final int PIECE_HEADER_BYTES = 2 * Integer.BYTES;

  static final byte[] NO_BYTES = {};

  private static final ByteBuffer NO_PIECES = ByteBuffer.wrap(NO_BYTES);

  private byte[] array = NO_BYTES;
  private ByteBuffer pieces = NO_PIECES;

  /** The array. It has every byte that came, unless some lay past its end. */
  byte[] array() {
    return array;
  }

  int heldBytes() {
    return array.length + pieces.capacity();
  }

  void put(int offset, ByteBuffer data, int lengthBytes) {
    if (offset + lengthBytes <= array.length) {
      data.get(array, offset, lengthBytes);
    } else if (lengthBytes > 0) {
      addPiece(offset, data, lengthBytes);
    }
  }

  /** Moves into an array that reaches past every piece, and returns the former one. */
  byte[] moveTo(byte[] larger) {
    byte[] former = array;
    System.arraycopy(former, 0, larger, 0, former.length);
    if (pieces.position() > 0) {
      for (pieces.flip(); pieces.hasRemaining(); ) {
        int offset = pieces.getInt();
        pieces.get(larger, offset, pieces.getInt());
      }
    }
    array = larger;
    pieces = NO_PIECES;
    return former;
  }

  void clear() {
    array = NO_BYTES;
    pieces = NO_PIECES;
  }

  private void addPiece(int offset, ByteBuffer data, int lengthBytes) {
    int usedBytes = pieces.position();
    int neededBytes = usedBytes + PIECE_HEADER_BYTES + lengthBytes;
    if (neededBytes > pieces.capacity()) {
      pieces = ByteBuffer.wrap(Arrays.copyOf(pieces.array(), Math.max(neededBytes, 2 * usedBytes)));
      pieces.position(usedBytes);
    }
    pieces.putInt(offset).putInt(lengthBytes);
    data.get(pieces.array(), pieces.position(), lengthBytes);
    pieces.position(neededBytes);
  }
}
