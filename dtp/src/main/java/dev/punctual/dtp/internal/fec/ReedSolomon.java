package dev.punctual.dtp.internal.fec;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A systematic Reed-Solomon erasure code that works in place on a block's bytes. Its generator is a
 * Cauchy matrix, every square part of which is invertible, so any m symbols rebuild a group.
 */
public final class ReedSolomon {
  public static final int MAX_SOURCE_SYMBOLS = 64;
  public static final int MAX_REPAIR_SYMBOLS = 32;

  // Made at first use, since most connections never need them.
  private byte[][] matrix = new byte[0][];
  private @Nullable SymbolSum madeSum;

  /** Writes the repair symbol of this row, from 0 to n - 1, into the target. */
  public void encode(GroupShape group, byte[] block, int row, byte[] target, int targetAt) {
    addSources(group, block, 0, row);
    sum().drainTo(target, targetAt, group.symbolBytes());
  }

  /**
   * Rebuilds source symbols in the block from as many repair symbols, which it uses up.
   *
   * @param missing a bit for each source symbol to rebuild
   * @param rows the distinct rows of the repair symbols
   */
  public void rebuild(GroupShape group, byte[] block, long missing, int[] rows, byte[][] repairs) {
    int count = Long.bitCount(missing);
    int symbolBytes = group.symbolBytes();
    for (int equation = 0; equation < count; equation++) {
      addSources(group, block, missing, rows[equation]);
      sum().add(1, repairs[equation], 0, symbolBytes);
      sum().drainTo(repairs[equation], 0, symbolBytes);
    }
    setUpMatrix(missing, rows, count);
    diagonalise(count);
    for (int unknown = 0; unknown < count; unknown++, missing &= missing - 1) {
      byte[] solution = matrix[unknown];
      for (int equation = 0; equation < count; equation++) {
        int factor =
            GaloisField.divide(solution[count + equation] & 0xff, solution[unknown] & 0xff);
        sum().add(factor, repairs[equation], 0, symbolBytes);
      }
      int symbol = Long.numberOfTrailingZeros(missing);
      int start = group.symbolStart(symbol);
      sum().drainTo(block, start, group.symbolEnd(symbol) - start);
    }
  }

  /** The missing symbols' coefficients, and beside them the identity, which becomes the inverse. */
  private void setUpMatrix(long missing, int[] rows, int count) {
    if (matrix.length < count) {
      matrix = new byte[count][2 * count];
    }
    for (int equation = 0; equation < count; equation++) {
      long unknowns = missing;
      for (int column = 0; column < count; column++, unknowns &= unknowns - 1) {
        matrix[equation][column] =
            (byte) coefficient(rows[equation], Long.numberOfTrailingZeros(unknowns));
      }
      Arrays.fill(matrix[equation], count, 2 * count, (byte) 0);
      matrix[equation][count + equation] = 1;
    }
  }

  /** Gauss-Jordan elimination. No pivot is zero, since no minor of a Cauchy matrix is. */
  private void diagonalise(int count) {
    for (int pivot = 0; pivot < count; pivot++) {
      for (int other = 0; other < count; other++) {
        int factor = GaloisField.divide(matrix[other][pivot] & 0xff, matrix[pivot][pivot] & 0xff);
        for (int column = 0; other != pivot && column < 2 * count; column++) {
          matrix[other][column] ^=
              (byte) GaloisField.multiply(factor, matrix[pivot][column] & 0xff);
        }
      }
    }
  }

  private void addSources(GroupShape group, byte[] block, long skipped, int row) {
    for (int symbol = 0; symbol < group.sourceSymbols(); symbol++) {
      if ((skipped >> symbol & 1) == 0) {
        int start = group.symbolStart(symbol);
        sum().add(coefficient(row, symbol), block, start, group.symbolEnd(symbol) - start);
      }
    }
  }

  private SymbolSum sum() {
    if (madeSum == null) {
      madeSum = new SymbolSum();
    }
    return madeSum;
  }

  /** Each column is scaled so that row 0 is all ones: a single repair symbol is plain parity. */
  private static int coefficient(int row, int symbol) {
    return GaloisField.divide(0xff ^ symbol, (0xff - row) ^ symbol);
  }
}
