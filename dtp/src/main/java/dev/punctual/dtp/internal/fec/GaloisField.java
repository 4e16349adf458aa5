package dev.punctual.dtp.internal.fec;

import java.nio.ByteBuffer;

/** Arithmetic in GF(2^8) modulo x^8 + x^4 + x^3 + x^2 + 1, where adding is XOR. */
final class GaloisField {
  private static final int POLYNOMIAL = 0x11d;
  private static final long LOW_BITS = 0x0101010101010101L;
  private static final byte[] PRODUCTS = new byte[256 * 256];
  private static final byte[] INVERSES = new byte[256];

  static {
    for (int a = 1; a < 256; a++) {
      for (int b = 1; b < 256; b++) {
        int doubled = multiply(a, b >> 1) << 1;
        int product = (doubled > 0xff ? doubled ^ POLYNOMIAL : doubled) ^ (b % 2 == 1 ? a : 0);
        PRODUCTS[a << 8 | b] = (byte) product;
        if (product == 1) {
          INVERSES[a] = (byte) b;
        }
      }
    }
  }

  private GaloisField() {}

  static int multiply(int a, int b) {
    return PRODUCTS[a << 8 | b] & 0xff;
  }

  static int divide(int a, int b) {
    return multiply(a, INVERSES[b] & 0xff);
  }

  /** Adds the source to the target. Only with one index for both do compilers vectorise this. */
  static void add(byte[] source, byte[] target, int lengthBytes) {
    for (int i = 0; i < lengthBytes; i++) {
      target[i] ^= source[i];
    }
  }

  /** Multiplies each byte by 2, eight at a time, and so up to seven past the length. */
  static void doubleAll(ByteBuffer bytes, int lengthBytes) {
    for (int i = 0; i < lengthBytes; i += Long.BYTES) {
      long word = bytes.getLong(i);
      long carries = word >>> 7 & LOW_BITS;
      bytes.putLong(i, (word << 1 & ~LOW_BITS) ^ carries * (POLYNOMIAL & 0xff));
    }
  }
}
