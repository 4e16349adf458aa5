package dev.punctual.internal.runtime;

import dev.punctual.SendResult;
import java.util.Optional;

/** The result of a {@code send} that took the block. */
record AcceptedSend(long blockId) implements SendResult {
  @Override
  public boolean accepted() {
    return true;
  }

  @Override
  public Optional<Refusal> refusal() {
    return Optional.empty();
  }
}
