package dev.punctual.internal.runtime;

import dev.punctual.ServerCounter;
import java.util.concurrent.atomic.AtomicLongArray;

/** The values of a server's counters, for any thread. */
public final class ServerCounts {
  private final AtomicLongArray values = new AtomicLongArray(ServerCounter.values().length);

  @SuppressWarnings("EnumOrdinal") // Only an index.
  public void add(ServerCounter counter, long change) {
    values.addAndGet(counter.ordinal(), change);
  }

  @SuppressWarnings("EnumOrdinal") // Only an index.
  public long get(ServerCounter counter) {
    return values.get(counter.ordinal());
  }
}
