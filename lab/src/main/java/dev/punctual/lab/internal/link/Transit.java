package dev.punctual.lab.internal.link;

import dev.punctual.internal.socket.Ecn;

/** A packet at the bottleneck, which calls one of the last two methods, once. */
interface Transit {
  /** The same object for all packets of a flow. */
  Object flow();

  int sizeBytes();

  long sentMicros();

  Ecn ecn();

  /** Marks it as having met congestion. Returns false if its sender would not understand that. */
  boolean mark();

  /** Its first byte leaves at {@code startMicros}, and its last at {@code endMicros}. */
  void depart(long startMicros, long endMicros);

  /** There is no room for it, or the queue uses it to signal congestion. */
  void drop(long nowMicros);
}
