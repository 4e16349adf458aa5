package dev.punctual.rooms.internal.sframe;

import java.nio.ByteBuffer;

/** The SFrame header: one byte with half for each number, and then those that did not fit in it. */
record Header(long keyId, long counter) {
  private static final int EXTENDED = 8;

  byte[] toBytes() {
    ByteBuffer out = ByteBuffer.allocate(1 + extraBytes(keyId) + extraBytes(counter));
    out.put((byte) (half(keyId) << 4 | half(counter)));
    write(out, keyId);
    write(out, counter);
    return out.array();
  }

  /** Throws {@link java.nio.BufferUnderflowException} if it is cut short. */
  static Header read(ByteBuffer in) {
    int first = in.get();
    return new Header(read(in, first >> 4 & 0xf), read(in, first & 0xf));
  }

  private static long read(ByteBuffer in, int half) {
    if (half < EXTENDED) {
      return half;
    }
    long value = 0;
    for (int left = half - EXTENDED; left >= 0; left--) {
      value = value << 8 | (in.get() & 0xff);
    }
    return value;
  }

  private static int extraBytes(long value) {
    return value >= 0 && value < EXTENDED ? 0 : Long.BYTES - Long.numberOfLeadingZeros(value) / 8;
  }

  private static int half(long value) {
    return extraBytes(value) == 0 ? (int) value : EXTENDED + extraBytes(value) - 1;
  }

  private static void write(ByteBuffer out, long value) {
    for (int i = extraBytes(value) - 1; i >= 0; i--) {
      out.put((byte) (value >>> (8 * i)));
    }
  }
}
