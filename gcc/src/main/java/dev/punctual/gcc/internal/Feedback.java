package dev.punctual.gcc.internal;

import java.util.ArrayList;
import java.util.List;

/** One feedback message, as the stages see it. The instance is reused. */
public final class Feedback {
  /** The packets newly acknowledged, in the order sent. */
  public final List<SentPacket> acked = new ArrayList<>();

  /** The packets newly lost. */
  public final List<SentPacket> lost = new ArrayList<>();

  /** How many more packets have arrived with a congestion mark. */
  public long markedPackets;

  /** Whether those marks are L4S's. */
  public boolean scalableMarks;

  /** When the message came. */
  public long nowMicros;

  /** The latest round trip, or 0 before the first. */
  public long roundTripMicros;

  /** What is still unacknowledged after this message. */
  public long inFlightBytes;

  /** Whether arrival times from here on cannot be compared with earlier ones. */
  public boolean clockChanged;

  void clear() {
    acked.clear();
    lost.clear();
    markedPackets = 0;
    clockChanged = false;
  }
}
