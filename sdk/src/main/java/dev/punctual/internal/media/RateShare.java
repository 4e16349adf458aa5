package dev.punctual.internal.media;

import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** One track's claim on the connection's target rate, and the rule that settles all the claims. */
final class RateShare {
  /** About what this layer's frame headers cost at 50 frames a second. */
  static final long HEADER_BITS_PER_SECOND = 5_000;

  /** A dip shorter than this does not pause video, which would cost a key frame. */
  private static final long PAUSE_AFTER_MICROS = 500_000;

  /** Paused video needs this much more than its minimum, so that it does not flap. */
  private static final double RESUME_MARGIN = 1.15;

  private final TrackKind kind;
  private final int priority;
  private long minRate;
  private long maxRate;
  private long rate;
  private boolean paused;
  private long pauseAtMicros = AlarmClock.NEVER;

  RateShare(TrackSpec spec) {
    kind = spec.kind();
    priority = spec.delivery().priority();
    setRange(spec.minBitsPerSecond(), spec.maxBitsPerSecond());
  }

  /** Gives each its minimum and then up to its maximum, both by priority; equals get the same. */
  static void divide(Collection<RateShare> claims, long targetBitsPerSecond, long nowMicros) {
    List<RateShare> shares = new ArrayList<>(claims);
    // Tracks that cannot pause will take their minimum whatever their priority, so they go first.
    shares.sort(
        Comparator.comparing((RateShare share) -> share.kind == TrackKind.VIDEO)
            .thenComparingInt(share -> share.priority)
            // Among equals, running tracks keep their place, and as many as possible get one.
            .thenComparing(share -> share.paused)
            .thenComparingLong(share -> share.minRate));
    long left = targetBitsPerSecond;
    for (RateShare share : shares) {
      left -= share.takeMinimum(left, nowMicros);
    }
    shares.removeIf(share -> share.paused);
    shares.sort(
        Comparator.comparingInt((RateShare share) -> share.priority)
            .thenComparingLong(share -> share.maxRate - share.minRate));
    int equalsEnd = 0;
    for (int i = 0; i < shares.size() && left > 0; i++) {
      RateShare share = shares.get(i);
      while (equalsEnd < shares.size() && shares.get(equalsEnd).priority == share.priority) {
        equalsEnd++;
      }
      long extra = Math.min(share.maxRate - share.minRate, left / (equalsEnd - i));
      share.rate += extra;
      left -= extra;
    }
  }

  private long takeMinimum(long available, long nowMicros) {
    long cost = minRate + (kind == TrackKind.DATA ? 0 : HEADER_BITS_PER_SECOND);
    if (kind != TrackKind.VIDEO || available >= (paused ? cost * RESUME_MARGIN : cost)) {
      paused = false;
      pauseAtMicros = AlarmClock.NEVER;
    } else if (!paused) {
      pauseAtMicros = Math.min(pauseAtMicros, nowMicros + PAUSE_AFTER_MICROS);
      paused = nowMicros >= pauseAtMicros;
    }
    rate = paused ? 0 : minRate;
    return paused ? 0 : cost;
  }

  void setRange(long minBitsPerSecond, long maxBitsPerSecond) {
    minRate = minBitsPerSecond;
    maxRate = maxBitsPerSecond;
  }

  long bitsPerSecond() {
    return rate;
  }

  boolean isPaused() {
    return paused;
  }

  /** False for a change too small to be worth reconfiguring an encoder. */
  boolean differsFrom(long toldBitsPerSecond) {
    boolean atBound = rate == 0 || rate == minRate || rate == maxRate;
    return rate != toldBitsPerSecond
        && (atBound || Math.abs(rate - toldBitsPerSecond) * 50 > toldBitsPerSecond);
  }

  /** When the rate must be divided again even if the target has not moved. */
  long wakeAtMicros() {
    return paused ? AlarmClock.NEVER : pauseAtMicros;
  }
}
