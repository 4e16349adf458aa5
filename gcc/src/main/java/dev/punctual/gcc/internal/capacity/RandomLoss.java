package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;

/**
 * The loss that does not answer to our rate. It counts only as far as it stays when we send less
 * than the link has carried, and only for packets that met no queue and led their train: a full
 * buffer spares those, and so does a policer after a pause. Both also spare small packets, which a
 * radio does not, so what those lose is a bound on it.
 */
final class RandomLoss {
  /** Flows that took each other's overflow for more than this could overload a link together. */
  private static final double MAX_FRACTION = 0.11;

  /** This much is believed without a test. */
  private static final double PRESUMED_FRACTION = 0.015;

  /** The test has few packets, so it need show only this much less than all packets do. */
  private static final double STAYED = 1.15;

  /** A larger packet counts for less as a small one, by the square. */
  private static final double SMALL_BYTES = 250;

  /** The bound allows for this many losses more, since small packets may be few. */
  private static final double SMALL_DOUBT = 1.5;

  private static final int MEMORY_HEADS = 400;
  private static final int PRIOR_PACKETS = 12;
  private static final int MEMORY_BURSTS = 16;
  private static final int LONGEST_BURST_PACKETS = 12;

  private double testedFraction;
  private int testedHeads = PRIOR_PACKETS;
  private double overallFraction;
  private int overallPackets = PRIOR_PACKETS;
  private double smallPackets = 1;
  private double smallLosses;
  private double burstPackets = 1;
  private int lostInARow;

  /** Takes a packet's fate, in the order sent. */
  void add(SentPacket packet, boolean lost, boolean metQueue) {
    if (!metQueue) {
      int loss = lost ? 1 : 0;
      double smallness = Math.min(1, SMALL_BYTES / packet.sizeBytes);
      smallPackets += smallness * smallness * (1 - smallPackets / MEMORY_HEADS);
      smallLosses += smallness * smallness * (loss - smallLosses / MEMORY_HEADS);
      overallPackets = Math.min(4 * MEMORY_HEADS, overallPackets + 1);
      overallFraction += (loss - overallFraction) / overallPackets;
      if (packet.leadsTrain && packet.restrained) {
        testedHeads = Math.min(MEMORY_HEADS, testedHeads + 1);
        testedFraction += (loss - testedFraction) / testedHeads;
      }
      // Loss that has gone must be proved anew.
      testedFraction = Math.min(testedFraction, 2 * overallFraction + PRESUMED_FRACTION);
      if (!lost && lostInARow > 0) {
        burstPackets += (lostInARow - burstPackets) / MEMORY_BURSTS;
      }
    }
    lostInARow = lost ? Math.min(LONGEST_BURST_PACKETS, lostInARow + 1) : 0;
  }

  /** A packet that was counted as lost has arrived. */
  void onFound() {
    overallFraction = Math.max(0, overallFraction - 1.0 / overallPackets);
  }

  /** Takes back what was learnt since the fraction was this low: it was overflow after all. */
  void forgetAbove(double fraction) {
    testedFraction = Math.min(testedFraction, fraction);
  }

  double fraction() {
    return Math.min(
        Math.min(MAX_FRACTION, (STAYED * smallLosses + SMALL_DOUBT) / smallPackets),
        Math.min(overallFraction, Math.max(PRESUMED_FRACTION, STAYED * testedFraction)));
  }

  /** The mean length of a burst of losses. */
  double burstPackets() {
    return burstPackets;
  }
}
