package dev.punctual;

import java.util.Optional;

/** Whether {@link Connection#send} took a block. A refused block gets no ID and no outcome. */
public interface SendResult {
  /** Why a block was not taken. */
  enum Refusal {
    /** The send buffer is full of blocks that are reliable or at least as important. */
    BUFFER_FULL,

    /** The event loop or the listener is too far behind, or the server is short of memory. */
    BUSY,

    /** The connection is closing or closed. */
    CLOSED
  }

  /** True if the block was taken, and so will be reported delivered or dropped exactly once. */
  boolean accepted();

  /**
   * The block's ID, the same at both ends. Each direction counts up from 0.
   *
   * @throws IllegalStateException if the block was refused
   */
  long blockId();

  /** Why the block was refused; empty if it was accepted. */
  Optional<Refusal> refusal();
}
