package dev.punctual.internal.engine.recovery;

import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.internal.wire.AckFrame;
import java.util.Arrays;

/** Which of the peer's packets have arrived, and which of them an ACK still has to name. */
public final class ReceivedPackets {
  /** Past this many ranges the oldest is forgotten, and any packet below it is a duplicate. */
  public static final int MAX_REMEMBERED_RANGES = AckFrame.MAX_RANGES;

  /** An ACK has more ranges than this only to reach a packet that no ACK has named yet. */
  private static final int USUAL_RANGES = 32;

  /** A late packet may have missed the ACKs that the peer confirms, so this many more name it. */
  private static final int ACKS_PER_PACKET = 4;

  private static final long NONE = Long.MAX_VALUE;

  public final EcnCounts ecn = new EcnCounts();

  private final RangeSet seen = new RangeSet();
  // The lowest packet that arrived since the last ACK, then between the two before that, and so on.
  private final long[] lowestRecent = new long[ACKS_PER_PACKET];
  private long forgottenBelow;
  private long largestConfirmed;
  private long largest = -1;
  private long largestArrivalMicros;

  public ReceivedPackets() {
    Arrays.fill(lowestRecent, NONE);
  }

  public boolean isDuplicate(long packetNumber) {
    return packetNumber < forgottenBelow || seen.contains(packetNumber);
  }

  /** The largest packet number so far, or -1. */
  public long largest() {
    return largest;
  }

  public long largestArrivalMicros() {
    return largestArrivalMicros;
  }

  public void add(long packetNumber, long arrivalMicros) {
    seen.add(packetNumber, packetNumber + 1);
    if (seen.rangeCount() > MAX_REMEMBERED_RANGES) {
      forgottenBelow = seen.end(0);
      seen.remove(0, forgottenBelow);
    }
    lowestRecent[0] = Math.min(lowestRecent[0], packetNumber);
    if (packetNumber > largest) {
      largest = packetNumber;
      largestArrivalMicros = arrivalMicros;
    }
  }

  /** The peer has an ACK that reached this number, so what came before needs no repeating. */
  public void onAckConfirmed(long largestInAck) {
    largestConfirmed = Math.max(largestConfirmed, largestInAck);
  }

  /** Adds ranges to an ACK, from the highest down, and stops once they take this many bytes. */
  public void fillRanges(AckFrame ack, int enoughBytes) {
    long floor = largestConfirmed;
    for (long lowest : lowestRecent) {
      floor = Math.min(floor, lowest);
    }
    for (int range = seen.rangeCount() - 1; range >= 0; range--) {
      long wantedFrom = ack.rangeCount() < USUAL_RANGES ? floor : lowestRecent[0];
      if (seen.end(range) <= wantedFrom || ack.rangeBytes() >= enoughBytes) {
        return;
      }
      ack.addRange(Math.max(seen.start(range), floor), seen.end(range) - 1);
    }
  }

  public void onAckSent() {
    System.arraycopy(lowestRecent, 0, lowestRecent, 1, ACKS_PER_PACKET - 1);
    lowestRecent[0] = NONE;
  }
}
