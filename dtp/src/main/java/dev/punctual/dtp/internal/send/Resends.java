package dev.punctual.dtp.internal.send;

import dev.punctual.dtp.internal.fec.LossModel;

/**
 * Works out what resends can do for a lost packet in the time that is left.
 *
 * <p>A loss shows only in the ACK of a later packet. At the end of a block that packet is a pause
 * away, and it or its ACK may be lost too, which costs another pause. Then the resend may be lost.
 * Where little time would remain after that, it goes out in several copies.
 */
final class Resends {
  private static final int MOST_COPIES = 4;

  /** More rounds than this change the chance too little to matter. */
  private static final int MOST_ROUNDS = 6;

  private final LossModel model;
  private long roundTripMicros;
  private long pauseMicros;
  private double overlooked;
  private double pricePerCopy;

  Resends(LossModel model) {
    this.model = model;
  }

  /**
   * Describes the packet in question.
   *
   * @param pauseMicros how long it may be until later packets follow; above zero
   * @param laterPackets how many follow then
   * @param pricePerCopy the rise in the chance of arrival that makes another copy worth sending
   */
  void set(long roundTripMicros, long pauseMicros, int laterPackets, double pricePerCopy) {
    this.roundTripMicros = roundTripMicros;
    this.pauseMicros = pauseMicros;
    this.pricePerCopy = pricePerCopy;
    // The way back is taken to lose as much as the way there.
    double allLost = Math.pow(model.afterLoss(), laterPackets);
    overlooked = allLost + (1 - allLost) * model.loss();
  }

  /** The chance that a packet that is lost, with this long to spare, is not made up for in time. */
  double chanceOfFailing(long spareMicros) {
    long roundMicros = roundTripMicros + pauseMicros;
    double fails = 1;
    for (long round = Math.min(spareMicros / roundMicros, MOST_ROUNDS); round > 0; round--) {
      long spareThenMicros = spareMicros - (round - 1) * roundMicros;
      long chancesToNotice = (spareThenMicros - roundTripMicros) / pauseMicros;
      double unnoticed = Math.pow(overlooked, (double) chancesToNotice);
      fails = unnoticed + (1 - unnoticed) * chanceAllLost(copiesFor(fails)) * fails;
    }
    return fails;
  }

  /** How many copies to make of a resend that has this long to spare. */
  int copies(long spareMicros) {
    return copiesFor(chanceOfFailing(spareMicros));
  }

  private int copiesFor(double laterRoundsFail) {
    int copies = 1;
    while (copies < MOST_COPIES
        && (chanceAllLost(copies) - chanceAllLost(copies + 1)) * laterRoundsFail > pricePerCopy) {
      copies++;
    }
    return copies;
  }

  private double chanceAllLost(int copies) {
    double chance = model.loss();
    for (int copy = 1; copy < copies; copy++) {
      chance *= model.afterLoss();
    }
    return chance;
  }
}
