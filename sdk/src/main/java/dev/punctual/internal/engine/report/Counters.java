package dev.punctual.internal.engine.report;

import dev.punctual.Counter;
import java.util.concurrent.atomic.AtomicLongArray;

/** A connection's totals. The engine's thread writes them; any thread reads. */
public final class Counters {
  private final AtomicLongArray totals = new AtomicLongArray(Counter.values().length);

  /** The counter's total. The engine never sees a refused block, so it counts none. */
  public long get(Counter counter) {
    return totals.get(slot(counter));
  }

  public void add(Counter counter, long amount) {
    totals.lazySet(slot(counter), get(counter) + amount);
  }

  public void addBlock(Counter blocks, Counter bytes, int sizeBytes) {
    add(blocks, 1);
    add(bytes, sizeBytes);
  }

  @SuppressWarnings("EnumOrdinal") // The slots never leave this object.
  private static int slot(Counter counter) {
    return counter.ordinal();
  }
}
