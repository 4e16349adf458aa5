package dev.punctual.internal.runtime;

import dev.punctual.SendResult;
import java.util.Optional;

/** The result of a {@code send} that did not take the block. */
record RefusedSend(SendResult.Refusal why) implements SendResult {
  @Override
  public boolean accepted() {
    return false;
  }

  @Override
  public long blockId() {
    throw new IllegalStateException("the block has no ID, because it was refused: " + why);
  }

  @Override
  public Optional<Refusal> refusal() {
    return Optional.of(why);
  }
}
