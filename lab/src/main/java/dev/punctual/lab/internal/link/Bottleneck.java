package dev.punctual.lab.internal.link;

/** Where packets wait for a link's capacity, or are turned away. */
interface Bottleneck {
  /** Takes a packet, and tells it its fate now or later. Call {@link #catchUp} first. */
  void offer(Transit packet, long nowMicros);

  /** Lets go the packets whose turn has come. A real alarm may ring late. */
  default void catchUp(long nowMicros) {}

  /** Discards what it holds for a flow that has gone. */
  default void forget(Object flow) {}
}
