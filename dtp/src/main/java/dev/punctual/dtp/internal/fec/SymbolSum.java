package dev.punctual.dtp.internal.fec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Adds up symbols, each times a factor, by Horner's rule over the factors' bits. That needs only
 * XOR and doubling, which work on many bytes at once, where a table of products works on one.
 */
final class SymbolSum {
  private static final int MAX_TERMS = ReedSolomon.MAX_SOURCE_SYMBOLS + 1;

  private final int[] factors = new int[MAX_TERMS];
  private final byte[][] arrays = new byte[MAX_TERMS][];
  private final int[] starts = new int[MAX_TERMS];
  private final int[] lengths = new int[MAX_TERMS];
  private final byte[] addend = new byte[GroupShape.MAX_SYMBOL_BYTES];
  private final ByteBuffer sum =
      ByteBuffer.allocate(GroupShape.MAX_SYMBOL_BYTES).order(ByteOrder.nativeOrder());
  private int terms;
  private int allFactorBits;

  /** A short symbol counts as padded with zeros. */
  void add(int factor, byte[] array, int start, int lengthBytes) {
    factors[terms] = factor;
    arrays[terms] = array;
    starts[terms] = start;
    lengths[terms++] = lengthBytes;
    allFactorBits |= factor;
  }

  /** Writes the sum's first bytes, which may replace one of its terms, and starts a new sum. */
  void drainTo(byte[] target, int targetAt, int lengthBytes) {
    Arrays.fill(sum.array(), 0, lengthBytes, (byte) 0);
    for (int bit = Integer.highestOneBit(allFactorBits); bit > 0; bit >>= 1) {
      for (int term = 0; term < terms; term++) {
        if ((factors[term] & bit) != 0) {
          int termBytes = Math.min(lengths[term], lengthBytes);
          System.arraycopy(arrays[term], starts[term], addend, 0, termBytes);
          GaloisField.add(addend, sum.array(), termBytes);
        }
      }
      if (bit > 1) {
        GaloisField.doubleAll(sum, lengthBytes);
      }
    }
    System.arraycopy(sum.array(), 0, target, targetAt, lengthBytes);
    Arrays.fill(arrays, 0, terms, null);
    terms = 0;
    allFactorBits = 0;
  }
}
