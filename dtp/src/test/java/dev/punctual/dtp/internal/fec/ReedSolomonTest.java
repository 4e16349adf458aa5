package dev.punctual.dtp.internal.fec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReedSolomonTest {
  private final Random random = new Random(3);
  private final ReedSolomon code = new ReedSolomon();

  @Test
  void theFieldIsTheOneThatTheProtocolNames() {
    assertEquals(0x1d, GaloisField.multiply(0x80, 2));
    for (int a = 1; a < 256; a++) {
      for (int b = 1; b < 256; b++) {
        assertEquals(a, GaloisField.divide(GaloisField.multiply(a, b), b));
      }
    }
  }

  @Test
  void everyChoiceOfMSymbolsRebuildsASmallGroup() {
    GroupShape group = shape(5, 6 * 9 - 4, 6, 5);
    for (int kept = 0; kept < 1 << 11; kept++) {
      int bits = kept;
      if (Integer.bitCount(bits) == 6) {
        assertRebuilds(
            group, IntStream.range(0, 11).filter(i -> (bits >> i & 1) == 1).boxed().toList());
      }
    }
  }

  @Test
  void anyMSymbolsRebuildAGroupOfAnyShape() {
    for (int trial = 0; trial < 400; trial++) {
      int sources = 1 + random.nextInt(ReedSolomon.MAX_SOURCE_SYMBOLS);
      int repairs = 1 + random.nextInt(ReedSolomon.MAX_REPAIR_SYMBOLS);
      int symbolBytes = 1 + random.nextInt(trial % 20 == 0 ? GroupShape.MAX_SYMBOL_BYTES : 80);
      int shortByBytes = random.nextInt(Math.min(sources, symbolBytes));
      List<Integer> symbols =
          new ArrayList<>(IntStream.range(0, sources + repairs).boxed().toList());
      Collections.shuffle(symbols, random);

      assertRebuilds(
          shape(random.nextInt(50), sources * symbolBytes - shortByBytes, sources, repairs),
          symbols.subList(0, sources));
    }
  }

  private void assertRebuilds(GroupShape group, List<Integer> kept) {
    byte[] original = new byte[group.end() + 3];
    random.nextBytes(original);
    int sources = group.sourceSymbols();
    int[] rows =
        kept.stream()
            .filter(index -> index >= sources)
            .mapToInt(index -> index - sources)
            .toArray();
    byte[][] repairs = new byte[rows.length][group.symbolBytes()];
    for (int i = 0; i < rows.length; i++) {
      code.encode(group, original, rows[i], repairs[i], 0);
    }
    byte[] damaged = original.clone();
    long missing = 0;
    for (int symbol = 0; symbol < sources; symbol++) {
      if (!kept.contains(symbol)) {
        missing |= 1L << symbol;
        Arrays.fill(damaged, group.symbolStart(symbol), group.symbolEnd(symbol), (byte) 0x5a);
      }
    }

    code.rebuild(group, damaged, missing, rows, repairs);

    assertArrayEquals(original, damaged, "from symbols " + kept);
  }

  private static GroupShape shape(int offset, int sizeBytes, int sources, int repairs) {
    GroupShape group = new GroupShape();
    group.set(offset, sizeBytes, sources, repairs);
    return group;
  }
}
