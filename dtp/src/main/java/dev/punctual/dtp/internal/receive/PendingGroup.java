package dev.punctual.dtp.internal.receive;

import dev.punctual.dtp.internal.fec.GroupShape;
import java.util.Arrays;

/** The repair symbols of a group that still lacks too many source symbols to be rebuilt. */
final class PendingGroup {
  final GroupShape shape = new GroupShape();
  int[] rows = new int[4];
  byte[][] symbols = new byte[rows.length][];
  int count;

  void add(int row, byte[] symbol) {
    if (count == rows.length) {
      rows = Arrays.copyOf(rows, 2 * count);
      symbols = Arrays.copyOf(symbols, 2 * count);
    }
    rows[count] = row;
    symbols[count++] = symbol;
  }

  boolean hasRow(int row) {
    for (int held = 0; held < count; held++) {
      if (rows[held] == row) {
        return true;
      }
    }
    return false;
  }
}
