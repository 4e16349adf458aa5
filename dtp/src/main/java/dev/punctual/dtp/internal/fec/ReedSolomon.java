package dev.punctual.dtp.internal.fec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A systematic Reed-Solomon erasure code that works in place on a block's bytes. Its generator is a
 * Cauchy matrix, every square part of which is invertible, so any m symbols rebuild a group.
 */
public final class ReedSolomon {
  public static final int MAX_SOURCE_SYMBOLS = 64;
  public static final int MAX_REPAIR_SYMBOLS = 32;

  private static final int TOP_BIT = 0x80;

  // Made at first use, since most connections never need them.
  private byte[][] matrix = new byte[0][];
  private ByteBuffer sum = ByteBuffer.allocate(0);
  private byte[] addend = {};

  /** Writes the repair symbol of this row, from 0 to n - 1, into the target. */
  public void encode(GroupShape group, byte[] block, int row, byte[] target, int targetAt) {
    Arrays.fill(target, targetAt, targetAt + group.symbolBytes(), (byte) 0);
    addSources(group, block, 0, row, target, targetAt);
  }

  /**
   * Rebuilds source symbols in the block from as many repair symbols, which it uses up.
   *
   * @param missing a bit for each source symbol to rebuild
   * @param rows the distinct rows of the repair symbols
   */
  public void rebuild(GroupShape group, byte[] block, long missing, int[] rows, byte[][] repairs) {
    int count = Long.bitCount(missing);
    if (matrix.length < count) {
      matrix = new byte[count][count];
    }
    for (int equation = 0; equation < count; equation++) {
      GaloisField.scale(GaloisField.divide(1, TOP_BIT), repairs[equation], 0, group.symbolBytes());
      addSources(group, block, missing, rows[equation], repairs[equation], 0);
      long unknowns = missing;
      for (int column = 0; column < count; column++, unknowns &= unknowns - 1) {
        matrix[equation][column] =
            (byte) coefficient(rows[equation], Long.numberOfTrailingZeros(unknowns));
      }
    }
    diagonalise(count, repairs, group.symbolBytes());
    for (int equation = 0; equation < count; equation++, missing &= missing - 1) {
      int symbol = Long.numberOfTrailingZeros(missing);
      int start = group.symbolStart(symbol);
      int end = group.symbolEnd(symbol);
      int factor = GaloisField.divide(1, matrix[equation][equation] & 0xff);
      Arrays.fill(block, start, end, (byte) 0);
      GaloisField.addScaled(factor, repairs[equation], 0, block, start, end - start);
    }
  }

  /** Gauss-Jordan elimination. No pivot is zero, since no minor of a Cauchy matrix is. */
  private void diagonalise(int count, byte[][] sums, int symbolBytes) {
    for (int pivot = 0; pivot < count; pivot++) {
      for (int other = 0; other < count; other++) {
        if (other != pivot) {
          int factor = GaloisField.divide(matrix[other][pivot] & 0xff, matrix[pivot][pivot] & 0xff);
          GaloisField.addScaled(factor, matrix[pivot], 0, matrix[other], 0, count);
          GaloisField.addScaled(factor, sums[pivot], 0, sums[other], 0, symbolBytes);
        }
      }
    }
  }

  /**
   * Multiplies the target by {@link #TOP_BIT} and adds a row's sum of source symbols. This is
   * Horner's rule over the coefficients' bits: it needs only XOR and doubling, which work on many
   * bytes at once, where a table of products works on one at a time.
   */
  private void addSources(
      GroupShape group, byte[] block, long skipped, int row, byte[] target, int targetAt) {
    if (addend.length == 0) {
      addend = new byte[GroupShape.MAX_SYMBOL_BYTES];
      sum = ByteBuffer.allocate(GroupShape.MAX_SYMBOL_BYTES).order(ByteOrder.nativeOrder());
    }
    System.arraycopy(target, targetAt, sum.array(), 0, group.symbolBytes());
    for (int bit = TOP_BIT; bit > 0; bit >>= 1) {
      if (bit < TOP_BIT) {
        GaloisField.doubleAll(sum, group.symbolBytes());
      }
      for (int symbol = 0; symbol < group.sourceSymbols(); symbol++) {
        if ((skipped >> symbol & 1) == 0 && (coefficient(row, symbol) & bit) != 0) {
          int start = group.symbolStart(symbol);
          int lengthBytes = group.symbolEnd(symbol) - start;
          System.arraycopy(block, start, addend, 0, lengthBytes);
          GaloisField.add(addend, sum.array(), lengthBytes);
        }
      }
    }
    System.arraycopy(sum.array(), 0, target, targetAt, group.symbolBytes());
  }

  /** Each column is scaled so that row 0 is all ones: a single repair symbol is plain parity. */
  private static int coefficient(int row, int symbol) {
    return GaloisField.divide(0xff ^ symbol, (0xff - row) ^ symbol);
  }
}
