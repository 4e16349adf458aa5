package dev.punctual.internal.engine.recovery;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.AckFrame;

/** How many of a path's packets arrived with each ECN field, as an ACK tells it. */
public final class EcnCounts {
  /** What they add to an ACK at most. */
  public static final int MAX_BYTES = 24;

  private final long[] counts = new long[3];

  public void add(Ecn ecn) {
    if (ecn != Ecn.NOT_ECT) {
      counts[index(ecn)]++;
    }
  }

  public boolean isEmpty() {
    return (counts[0] | counts[1] | counts[2]) == 0;
  }

  /** Has the ACK carry them, once there are any. */
  public void addTo(AckFrame ack) {
    ack.ecn = !isEmpty();
    System.arraycopy(counts, 0, ack.ecnCounts, 0, counts.length);
  }

  void takeFrom(AckFrame ack) {
    System.arraycopy(ack.ecnCounts, 0, counts, 0, counts.length);
  }

  long of(Ecn ecn) {
    return counts[index(ecn)];
  }

  /** How many more the ACK tells of. */
  long increase(AckFrame ack, Ecn ecn) {
    return ack.ecnCounts[index(ecn)] - of(ecn);
  }

  private static int index(Ecn ecn) {
    return ecn == Ecn.ECT_0 ? 0 : ecn == Ecn.ECT_1 ? 1 : 2;
  }
}
