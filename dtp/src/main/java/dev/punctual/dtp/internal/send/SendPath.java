package dev.punctual.dtp.internal.send;

import dev.punctual.dtp.PathEstimate;

/** What the sender needs to know of the path, beyond what policies see. */
public interface SendPath extends PathEstimate {
  /** The one-way delay with empty queues; zero until it has been measured. */
  long minOneWayDelayMicros();

  /** The share of packets that are lost whatever the rate, which is all that repair can help. */
  double randomLossFraction();

  /** The time from sending a packet to learning that it was lost, if none follows it closely. */
  long lossNoticeMicros();

  /** How long past its deadline a block that is all under way waits for its acknowledgement. */
  long ackPatienceMicros();

  /** False while {@link #bitsPerSecond} is still little more than a guess. */
  boolean rateIsMeasured();

  /** The room for block frames in a packet that carries nothing else. */
  int packetRoomBytes();

  /** Whether the block's next piece may fill a packet on this path, of several. */
  default boolean suits(OutboundBlock block, long pathId, long nowMicros) {
    return true;
  }
}
