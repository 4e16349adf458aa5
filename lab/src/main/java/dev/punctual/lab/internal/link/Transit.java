package dev.punctual.lab.internal.link;

/** A packet at the bottleneck, which calls one of the last two methods, once. */
interface Transit {
  /** The same object for all packets of a flow. */
  Object flow();

  int sizeBytes();

  long sentMicros();

  /** Its first byte leaves at {@code startMicros}, and its last at {@code endMicros}. */
  void depart(long startMicros, long endMicros);

  /** There is no room for it, or the queue uses it to signal congestion. */
  void drop(long nowMicros);
}
