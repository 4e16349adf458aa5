package dev.punctual.internal.engine.timestamps;

import dev.punctual.internal.wire.AckFrame;
import dev.punctual.internal.wire.Negotiation;

/** The receive times that the next ACK will carry: a ring of the latest, in order of arrival. */
final class RecentArrivals {
  private static final int CAPACITY = Negotiation.MAX_TIMESTAMPS_PER_ACK;

  private final long[] packetNumbers = new long[CAPACITY];
  private final long[] times = new long[CAPACITY];
  private int newest;
  private int size;
  private boolean newestAckEliciting;

  void add(long packetNumber, boolean ackEliciting, long sinceBasisMicros) {
    // The wire cannot express a packet that arrived before the one in front of it.
    long micros = Math.max(sinceBasisMicros, times[newest]);
    // A packet that is not congestion controlled is of use to the peer only while it is the latest.
    if (size == 0 || newestAckEliciting) {
      newest = (newest + 1) % CAPACITY;
      size = Math.min(size + 1, CAPACITY);
    }
    packetNumbers[newest] = packetNumber;
    times[newest] = micros;
    newestAckEliciting = ackEliciting;
  }

  /** Adds the latest arrivals among the ACK's ranges to it, and forgets them all. */
  void drainTo(AckFrame ack, int maxTimestamps) {
    long smallest = ack.smallest(ack.rangeCount() - 1);
    for (int age = 0; age < size && ack.timestamps.size() < maxTimestamps; age++) {
      int arrival = (newest - age + CAPACITY) % CAPACITY;
      if (packetNumbers[arrival] >= smallest) {
        ack.timestamps.add(packetNumbers[arrival], times[arrival]);
      }
    }
    size = 0;
  }
}
