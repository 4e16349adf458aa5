package dev.punctual.dtp.internal.fec;

import java.util.Arrays;

/**
 * Chooses m and n for a group: those for which the chance of its being late, plus the price of the
 * extra bytes, is least. Smaller symbols need less repair for the same safety, but more headers.
 */
public final class RepairPlanner {
  /** The most full-size symbols in a group. More would delay its repair and slow the coding. */
  public static final int MAX_FULL_SYMBOLS = 32;

  /** About what one more packet costs beside its symbol. */
  public static final int PACKET_OVERHEAD_BYTES = 80;

  private static final int MAX_PLANNED_REPAIRS = 16;

  // The chance of each number of losses so far, by the fate of the latest packet.
  private final double[] lastArrived = new double[MAX_PLANNED_REPAIRS + 1];
  private final double[] lastLost = new double[MAX_PLANNED_REPAIRS + 1];
  private final double[] chanceLate = new double[MAX_PLANNED_REPAIRS + 1];
  private final GroupShape candidate = new GroupShape();

  /**
   * Sets the group's m and n, with n = 0 if no repair pays.
   *
   * @param group its place and size, and the fewest symbols that it fits in
   * @param resendFails the chance that resends do not make up for a lost symbol in time
   * @param pricePerByte the rise in the chance of arrival that makes a byte worth sending
   * @param spareBytes the most extra bytes that there is time for
   */
  public void plan(
      GroupShape group, LossModel model, double resendFails, double pricePerByte, long spareBytes) {
    Arrays.fill(lastArrived, 0);
    Arrays.fill(lastLost, 0);
    lastArrived[0] = 1 - model.loss();
    lastLost[0] = model.loss();

    int fewest = group.sourceSymbols();
    double leastCost = Double.MAX_VALUE;
    for (int packets = 1; packets <= 2 * fewest + MAX_PLANNED_REPAIRS; packets++) {
      addPacket(model);
      if (packets < fewest) {
        continue;
      }
      findChancesLate(resendFails);
      for (int repairs = 0; repairs <= Math.min(MAX_PLANNED_REPAIRS, packets - fewest); repairs++) {
        int sources = packets - repairs;
        candidate.set(group.offset(), group.sizeBytes(), sources, repairs);
        int extraBytes =
            repairs * candidate.symbolBytes() + (packets - fewest) * PACKET_OVERHEAD_BYTES;
        double cost = chanceLate[repairs] + pricePerByte * extraBytes;
        if (cost < leastCost
            && sources <= 2 * fewest
            && extraBytes <= spareBytes
            && candidate.isValid()) {
          leastCost = cost;
          group.set(candidate);
        }
      }
    }
  }

  private void addPacket(LossModel model) {
    for (int losses = MAX_PLANNED_REPAIRS; losses >= 0; losses--) {
      lastArrived[losses] =
          lastArrived[losses] * (1 - model.afterArrival())
              + lastLost[losses] * (1 - model.afterLoss());
      lastLost[losses] =
          losses == 0
              ? 0
              : lastArrived[losses - 1] * model.afterArrival()
                  + lastLost[losses - 1] * model.afterLoss();
    }
  }

  /** For each n: every loss past the nth is resent, and the group is late if any of those fails. */
  private void findChancesLate(double resendFails) {
    double moreLost = 1;
    for (int losses = 0; losses <= MAX_PLANNED_REPAIRS; losses++) {
      moreLost -= lastArrived[losses] + lastLost[losses];
    }
    double late = 0;
    for (int repairs = MAX_PLANNED_REPAIRS; repairs >= 0; repairs--) {
      // With one repair symbol fewer, one more resend must work.
      late += (moreLost - late) * resendFails;
      chanceLate[repairs] = late;
      moreLost += lastArrived[repairs] + lastLost[repairs];
    }
  }
}
