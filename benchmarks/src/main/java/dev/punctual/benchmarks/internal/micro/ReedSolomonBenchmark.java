package dev.punctual.benchmarks.internal.micro;

import dev.punctual.benchmarks.internal.pipe.Loopback;
import dev.punctual.dtp.internal.fec.GroupShape;
import dev.punctual.dtp.internal.fec.ReedSolomon;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** A group of 20 source and 4 repair symbols, each of 1,400 bytes. */
@State(Scope.Thread)
public class ReedSolomonBenchmark {
  private static final int SYMBOL_BYTES = 1400;
  public static final int SOURCE_BYTES = 20 * SYMBOL_BYTES;

  private static final int[] ROWS = {0, 1, 2, 3};
  private static final long MISSING = 1 << 2 | 1 << 7 | 1 << 8 | 1 << 19;

  private final GroupShape group = new GroupShape();
  private final ReedSolomon code = new ReedSolomon();
  private final byte[] block = Loopback.randomBytes(SOURCE_BYTES);
  private final byte[][] repairs = new byte[ROWS.length][SYMBOL_BYTES];
  private final byte[][] usedUp = new byte[ROWS.length][SYMBOL_BYTES];

  @Setup
  public void shape() {
    group.set(0, SOURCE_BYTES, 20, ROWS.length);
    encode();
  }

  @Benchmark
  public byte[][] encode() {
    for (int row : ROWS) {
      code.encode(group, block, row, repairs[row], 0);
    }
    return repairs;
  }

  @Benchmark
  public byte[] rebuildFour() {
    for (int row : ROWS) {
      System.arraycopy(repairs[row], 0, usedUp[row], 0, SYMBOL_BYTES);
    }
    code.rebuild(group, block, MISSING, ROWS, usedUp);
    return block;
  }
}
