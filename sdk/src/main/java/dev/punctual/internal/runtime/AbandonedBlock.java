package dev.punctual.internal.runtime;

import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;

/** The outcome of a block that a failed engine left without one. */
record AbandonedBlock(long id, int sizeBytes, Delivery delivery) implements DroppedBlock {
  @Override
  public int goodBytes() {
    return 0;
  }

  @Override
  public Reason reason() {
    return Reason.CONNECTION_CLOSED;
  }
}
