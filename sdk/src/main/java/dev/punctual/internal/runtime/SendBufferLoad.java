package dev.punctual.internal.runtime;

import dev.punctual.Delivery;
import dev.punctual.internal.engine.Engine;
import java.util.Arrays;

/** What the blocks without an outcome take of a send buffer, and whether another would fit. */
public final class SendBufferLoad {
  private final long capacityBytes;
  private long[] evictableBytesByPriority = {};
  private long bytes;
  private int blocks;

  public SendBufferLoad(long capacityBytes) {
    this.capacityBytes = capacityBytes;
  }

  public void add(int sizeBytes, Delivery delivery) {
    blocks++;
    count(sizeBytes, delivery);
  }

  public void remove(int sizeBytes, Delivery delivery) {
    blocks--;
    count(-sizeBytes, delivery);
  }

  /** Whether a block fits, if need be in place of less important ones that have deadlines. */
  public boolean hasRoomFor(int sizeBytes, Delivery delivery) {
    long excessBytes = bytes + sizeBytes - capacityBytes;
    return blocks < Engine.MAX_PENDING_BLOCKS
        && (excessBytes <= 0 || excessBytes <= evictableBytesBelow(delivery.priority()));
  }

  public int blocks() {
    return blocks;
  }

  long bytes() {
    return bytes;
  }

  private long evictableBytesBelow(int priority) {
    long evictableBytes = 0;
    for (int lower = priority + 1; lower < evictableBytesByPriority.length; lower++) {
      evictableBytes += evictableBytesByPriority[lower];
    }
    return evictableBytes;
  }

  private void count(int changeBytes, Delivery delivery) {
    bytes += changeBytes;
    if (delivery.deadline().isPresent()) {
      int priority = delivery.priority();
      if (priority >= evictableBytesByPriority.length) {
        evictableBytesByPriority = Arrays.copyOf(evictableBytesByPriority, priority + 1);
      }
      evictableBytesByPriority[priority] += changeBytes;
    }
  }
}
