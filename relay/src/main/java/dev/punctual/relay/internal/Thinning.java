package dev.punctual.relay.internal;

import dev.punctual.media.FrameType;
import org.jspecify.annotations.Nullable;

/**
 * Which frames a viewer goes without while a layer is over its share: the discardable ones, and if
 * the sender does not slow down, all but the first few after each key frame. A burst is let
 * through, since a shared screen sends nothing else.
 */
final class Thinning {
  // How far ahead of its share a video may be and keep all its frames, and how far is remembered.
  private static final long SHORT_BACKLOG_MICROS = 80_000;
  private static final long LONG_BACKLOG_MICROS = 400_000;

  /** How long a sender has to come down to a viewer's share. */
  private static final long PATIENCE_MICROS = 2_000_000;

  private static final double OVERLOAD = 1.25;
  private static final long NEVER = Long.MAX_VALUE;

  private long paidUntilMicros;
  private long outOfPatienceAtMicros = NEVER;

  /** Notes whether the chosen layer is too much even without its discardable frames. */
  void review(@Nullable Layer layer, long shareBitsPerSecond, long nowMicros) {
    boolean over = layer != null && layer.leastCost(nowMicros) > OVERLOAD * shareBitsPerSecond;
    outOfPatienceAtMicros =
        over ? Math.min(outOfPatienceAtMicros, nowMicros + PATIENCE_MICROS) : NEVER;
  }

  boolean admits(Layer layer, FrameType type, long shareBitsPerSecond, long nowMicros) {
    if (paidUntilMicros - nowMicros <= SHORT_BACKLOG_MICROS) {
      return true;
    }
    return switch (type) {
      case KEY -> true;
      case DELTA -> nowMicros < outOfPatienceAtMicros;
      case DISCARDABLE -> layer.bitsPerSecond(nowMicros) <= shareBitsPerSecond;
    };
  }

  void spend(int sizeBytes, long shareBitsPerSecond, long nowMicros) {
    long costMicros = sizeBytes * 8_000_000L / shareBitsPerSecond;
    long untilMicros = Math.max(paidUntilMicros, nowMicros) + costMicros;
    paidUntilMicros = Math.min(untilMicros, nowMicros + LONG_BACKLOG_MICROS);
  }
}
