package dev.punctual.lab.internal.link;

import org.jspecify.annotations.Nullable;

/** Chooses the next packet to leave, and signals congestion with those that it holds. */
interface ActiveQueue {
  /** Takes a packet, and drops it or others if they would not fit the room. */
  void add(Transit packet, double roomBytes, long nowMicros);

  /** The next packet to send, once those that signal by their loss are dropped. */
  @Nullable Transit poll(long nowMicros);

  boolean isEmpty();

  /** Discards what it holds in a queue of this flow's own. */
  default void forget(Object flow) {}
}
