package dev.punctual.internal.http3;

import dev.punctual.dtp.internal.Varint;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Variable-length integers on a stream, where the rest of one may still be on its way. */
public final class Varints {
  private Varints() {}

  /** Whether the buffer's next bytes hold this many whole integers. */
  public static boolean has(ByteBuffer in, int count) {
    int position = in.position();
    for (int read = 0; read < count; read++) {
      if (position >= in.limit()) {
        return false;
      }
      position += Varint.sizeFromFirstByte(in.get(position));
    }
    return position <= in.limit();
  }

  /** The next integer, which stays unread. */
  public static long peek(ByteBuffer in) {
    return Varint.read(in.duplicate());
  }

  public static byte[] encode(long... values) {
    ByteBuffer out = ByteBuffer.allocate(values.length * Varint.MAX_BYTES);
    for (long value : values) {
      Varint.write(out, value);
    }
    return Arrays.copyOf(out.array(), out.position());
  }
}
