package dev.punctual.internal.media;

import dev.punctual.media.TrackKind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/**
 * The rule that shares a connection's target rate among its tracks. Each gets its minimum and then
 * up to its maximum, both by priority, and equals get the same. A resting track takes nothing from
 * the others, but is given what it would get if it woke.
 */
final class RateDivision {
  // Tracks that cannot be starved will take their minimum whatever their priority, so go first.
  private static final Comparator<RateShare> FOR_MINIMUMS =
      Comparator.comparing((RateShare share) -> share.kind == TrackKind.VIDEO)
          .thenComparingInt(share -> share.priority)
          // Among equals, running tracks keep their place, and as many as possible get one.
          .thenComparing(RateShare::isStarved)
          .thenComparingLong(RateShare::cost);

  private static final Comparator<RateShare> FOR_EXTRAS =
      Comparator.comparingInt((RateShare share) -> share.priority)
          .thenComparingLong(RateShare::range);

  private RateDivision() {}

  /**
   * Sets each share's rate, and returns when to do so again if nothing changes.
   *
   * @param bursting true while a large frame is under way, whose own backlog holds the target down
   */
  static long divide(
      Collection<RateShare> claims, long targetBitsPerSecond, boolean bursting, long nowMicros) {
    List<RateShare> shares = new ArrayList<>(claims);
    shares.removeIf(RateShare::isPaused);
    shares.forEach(share -> share.advanceTo(nowMicros));
    shares.sort(FOR_MINIMUMS);
    long left = giveMinimums(shares, targetBitsPerSecond, bursting, nowMicros);
    long againAtMicros = AlarmClock.NEVER;
    for (RateShare share : shares) {
      againAtMicros = Math.min(againAtMicros, share.wakeAtMicros(nowMicros));
    }
    shares.removeIf(RateShare::isStarved);
    shares.sort(FOR_EXTRAS);
    for (int from = 0, to = 0; from < shares.size() && left > 0; from = to) {
      while (to < shares.size() && shares.get(to).priority == shares.get(from).priority) {
        to++;
      }
      left = giveExtras(shares.subList(from, to), left);
    }
    return againAtMicros;
  }

  private static long giveMinimums(
      List<RateShare> shares, long available, boolean bursting, long nowMicros) {
    boolean idle =
        shares.stream()
            .allMatch(
                share -> share.kind == TrackKind.DATA || share.isResting() || share.isStarved());
    long left = available;
    for (RateShare share : shares) {
      if (share.fits(left)) {
        share.admit(nowMicros);
      } else {
        if (idle && share.isDueForRetry(nowMicros)) {
          share.admit(nowMicros);
          idle = false;
        }
        share.refuse(idle || bursting, nowMicros);
      }
      left -= share.isResting() || share.isStarved() ? 0 : share.cost();
    }
    return left;
  }

  /** Shares among equals, in rising order of their range, and returns what they leave. */
  private static long giveExtras(List<RateShare> equals, long available) {
    long awake = equals.stream().filter(share -> !share.isResting()).count();
    long left = available;
    long waiting = awake;
    for (RateShare share : equals) {
      if (!share.isResting()) {
        long extra = Math.min(share.range(), left / waiting--);
        share.addExtra(extra);
        left -= extra;
      }
    }
    for (RateShare share : equals) {
      if (share.isResting()) {
        long extra = Math.max(left - share.cost(), (available - share.cost()) / (awake + 1));
        share.addExtra(Math.max(0, Math.min(share.range(), extra)));
      }
    }
    return left;
  }
}
