package dev.punctual.dtp.internal;

import java.util.Arrays;

/** A set of longs, kept as sorted half-open ranges. Its owner bounds the number of ranges. */
public final class RangeSet {
  /** An array longer than this shrinks again with the set. */
  private static final int KEPT_EDGES = 32;

  // start, end, start, end ...: strictly rising, so a value is in the set if an odd number are <=
  // it.
  private long[] edges = new long[2];
  private int edgeCount;
  private long valueCount;

  public boolean isEmpty() {
    return edgeCount == 0;
  }

  public int rangeCount() {
    return edgeCount / 2;
  }

  public long valueCount() {
    return valueCount;
  }

  /** The size of the array that holds the ranges. */
  public int heldBytes() {
    return Long.BYTES * edges.length;
  }

  /** The first value of a range, counting ranges from the lowest. */
  public long start(int range) {
    return edges[2 * range];
  }

  /** The value just past a range. */
  public long end(int range) {
    return edges[2 * range + 1];
  }

  /** The lowest range that has this value or a larger one; {@link #rangeCount} if none has. */
  public int firstRangeFrom(long value) {
    return edgesUpTo(value) / 2;
  }

  public boolean contains(long value) {
    return edgesUpTo(value) % 2 == 1;
  }

  public boolean containsAll(long start, long end) {
    int edge = edgesUpTo(start);
    return edge % 2 == 1 && edges[edge] >= end;
  }

  /** Adds a range and returns how many of its values are new. */
  public long add(long start, long end) {
    return assign(start, end, true);
  }

  public void remove(long start, long end) {
    assign(start, end, false);
  }

  public void clear() {
    edgeCount = 0;
    valueCount = 0;
    shrinkIfSparse();
  }

  private long assign(long start, long end, boolean present) {
    if (start >= end) {
      return 0;
    }
    int from = edgesUpTo(start - 1);
    int to = edgesUpTo(end);
    long presentBefore = countBetween(start, end, from, to);
    long change = (present ? end - start : 0) - presentBefore;
    if (change == 0) {
      return 0;
    }
    boolean edgeAtStart = (from % 2 == 1) != present;
    boolean edgeAtEnd = (to % 2 == 1) != present;
    int tailAt = from + (edgeAtStart ? 1 : 0) + (edgeAtEnd ? 1 : 0);
    int tailLength = edgeCount - to;
    if (tailAt + tailLength > edges.length) {
      edges = Arrays.copyOf(edges, 2 * edges.length);
    }
    System.arraycopy(edges, to, edges, tailAt, tailLength);
    edgeCount = tailAt + tailLength;
    if (edgeAtStart) {
      edges[from] = start;
    }
    if (edgeAtEnd) {
      edges[tailAt - 1] = end;
    }
    valueCount += change;
    shrinkIfSparse();
    return change;
  }

  private void shrinkIfSparse() {
    if (edges.length > KEPT_EDGES && edgeCount < edges.length / 4) {
      edges = Arrays.copyOf(edges, Math.max(KEPT_EDGES, 2 * edgeCount));
    }
  }

  private long countBetween(long start, long end, int fromEdge, int toEdge) {
    long count = 0;
    for (int edge = fromEdge & ~1; edge < toEdge; edge += 2) {
      count += Math.min(end, edges[edge + 1]) - Math.max(start, edges[edge]);
    }
    return count;
  }

  private int edgesUpTo(long value) {
    int found = Arrays.binarySearch(edges, 0, edgeCount, value);
    return found >= 0 ? found + 1 : -found - 1;
  }
}
