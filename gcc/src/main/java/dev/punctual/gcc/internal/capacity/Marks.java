package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Feedback;
import dev.punctual.gcc.internal.Units;

/**
 * Turns ECN's congestion marks into cuts, at most one a round trip. A classic mark is worth a fixed
 * cut (RFC 8511). L4S marks are many and early, so they cut by half of their share, and the rate
 * makes up for that in each round trip (RFC 9331).
 */
final class Marks {
  private static final double CLASSIC_CUT = 0.15;
  private static final double SHARE_SMOOTHING = 0.03;

  /** A shorter round trip would cut more often than the flows beside it do. */
  private static final long LEAST_ROUND_MICROS = 25_000;

  /** The queue that marks early is taken to be there for this long after its last mark. */
  private static final long SCALABLE_MEMORY_MICROS = 60_000_000;

  /** A round trip adds this much to the window, between two shares of it. */
  private static final double ROUND_GAIN_BYTES = 120;

  private static final double MARKED_ROUND_GAIN_BYTES = 800;
  private static final double LEAST_ROUND_GAIN = 0.005;
  private static final double MOST_ROUND_GAIN = 0.1;

  private static final double NO_MARKS = 0.005;

  private long roundEndMicros = Long.MIN_VALUE;
  private long scalableMarkMicros = Long.MIN_VALUE;
  private long cutMicros = Long.MIN_VALUE;
  private double ackedPackets;
  private double markedPackets;
  private double markedShare;
  private double cut;
  private double gainRate;

  void read(Feedback feedback) {
    long nowMicros = feedback.nowMicros;
    cut = 0;
    gainRate = 0;
    if (feedback.markedPackets > 0 && feedback.scalableMarks) {
      // The first marks are of our own trains, which end now.
      cutMicros = isScalable(nowMicros) ? cutMicros : nowMicros;
      scalableMarkMicros = nowMicros;
    }
    if (isScalable(nowMicros) && leftAfterCut(feedback)) {
      readShare(feedback);
    }
    if (feedback.markedPackets > 0 && !feedback.scalableMarks && leftAfterCut(feedback)) {
      cut = CLASSIC_CUT;
      cutMicros = nowMicros;
    }
  }

  private void readShare(Feedback feedback) {
    ackedPackets += feedback.acked.size();
    markedPackets += (double) feedback.markedPackets;
    if (feedback.nowMicros >= roundEndMicros && ackedPackets > 0) {
      markedShare += SHARE_SMOOTHING * (Math.min(1, markedPackets / ackedPackets) - markedShare);
      cut = markedPackets > 0 ? markedShare / 2 : 0;
      // A few marks in every round are flows' packets meeting by chance, on a link with room.
      double unmarked = Math.max(0, 1 - 2 * markedPackets / ackedPackets);
      double gainBytes = markedPackets > 0 ? unmarked * MARKED_ROUND_GAIN_BYTES : ROUND_GAIN_BYTES;
      ackedPackets = 0;
      markedPackets = 0;
      long roundMicros = Math.max(LEAST_ROUND_MICROS, feedback.roundTripMicros);
      roundEndMicros = feedback.nowMicros + roundMicros;
      gainRate = Units.bitsPerSecond(gainBytes, (double) roundMicros);
    }
  }

  private boolean leftAfterCut(Feedback feedback) {
    return !feedback.acked.isEmpty() && feedback.acked.get(0).sentMicros > cutMicros;
  }

  /** The share of the rate that the latest message calls for giving up; mostly 0. */
  double cut() {
    return cut;
  }

  /** What the latest message allows to be added to a rate; mostly 0. */
  double gain(double rate) {
    return gainRate == 0
        ? 0
        : Units.clamp(gainRate, LEAST_ROUND_GAIN * rate, MOST_ROUND_GAIN * rate);
  }

  /** A queue has grown long, so unless it marked on the way, it is not one for L4S. */
  void onLongQueue() {
    if (markedShare < NO_MARKS && markedPackets == 0) {
      scalableMarkMicros = Long.MIN_VALUE;
    }
  }

  /** Whether the path has an L4S queue, which has no room for trains. */
  boolean isScalable(long nowMicros) {
    return nowMicros < scalableMarkMicros + SCALABLE_MEMORY_MICROS;
  }
}
