package dev.punctual.relay.internal;

import dev.punctual.media.Codec;
import dev.punctual.media.FrameType;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackSpec;

/** One of a feed's incoming tracks, and what it would cost to forward. */
final class Layer {
  static final long NO_LIMIT = Long.MAX_VALUE;

  /** How long a layer's frames must have been coming before their rate says what it costs. */
  private static final long SETTLE_MICROS = 1_000_000;

  // Silence alone shows nothing, but silence while another layer goes on shows a pause.
  private static final long STALL_MICROS = 600_000;
  private static final int STALL_FRAMES = 5;

  /** A layer that only just fits its sender's link comes and goes, so viewers do not rush back. */
  private static final long RECOVER_MICROS = 1_500_000;

  /** How long frames may still come after a layer is no longer asked for. */
  private static final long STOP_MICROS = 500_000;

  private static final double LEAST_LIMIT_CHANGE = 0.08;
  private static final long NEVER = Long.MAX_VALUE;

  final Feed feed;
  final int number;
  final Inlet inlet;

  /** How many viewers it was last chosen for. */
  int viewers;

  private RateMeter all = new RateMeter();
  private RateMeter needed = new RateMeter();
  private long settlesAtMicros = NEVER;
  private long limitBitsPerSecond = NO_LIMIT;
  private long overtakenAtMicros;
  private int overtakingFrames;
  private long stalledUntilMicros;
  private long stoppedAtMicros;
  private boolean demanded;

  Layer(Feed feed, int number, Inlet inlet) {
    this.feed = feed;
    this.number = number;
    this.inlet = inlet;
    demanded = feed.owner.isPlain();
  }

  TrackSpec spec() {
    return inlet.track.spec();
  }

  int pixels() {
    return spec().codec().width() * spec().codec().height();
  }

  /** True if its picture, fitted into a box of this size, needs hardly any enlarging. */
  boolean fills(int width, int height) {
    Codec size = spec().codec();
    return size.width() >= 0.9 * width || size.height() >= 0.9 * height;
  }

  void onFrame(ReceivedFrame frame, long nowMicros) {
    if (stalledUntilMicros == NEVER) {
      stalledUntilMicros = nowMicros + RECOVER_MICROS;
    }
    if (settlesAtMicros == NEVER) {
      all = new RateMeter();
      needed = new RateMeter();
      settlesAtMicros = nowMicros + SETTLE_MICROS;
    }
    int sizeBytes = frame.data().length;
    all.add(sizeBytes, nowMicros);
    needed.add(frame.type() == FrameType.DISCARDABLE ? 0 : sizeBytes, nowMicros);
    overtakingFrames = 0;
  }

  /** A frame came on a smaller layer. */
  void onOvertaken(long nowMicros) {
    if (demanded && stalledUntilMicros != NEVER) {
      overtakenAtMicros = overtakingFrames++ == 0 ? nowMicros : overtakenAtMicros;
      if (overtakingFrames >= STALL_FRAMES && nowMicros - overtakenAtMicros >= STALL_MICROS) {
        stall();
      }
    }
  }

  void stall() {
    stalledUntilMicros = NEVER;
    settlesAtMicros = NEVER;
  }

  /** True if its sender starts it unasked, which it does when the larger layers have no rate. */
  boolean standsIn(ReceivedFrame frame, long nowMicros) {
    return !demanded && frame.type() == FrameType.KEY && nowMicros >= stoppedAtMicros;
  }

  /** True while its sender has no rate for it. */
  boolean isStalled(long nowMicros) {
    return nowMicros < stalledUntilMicros;
  }

  /** Says whether its sender is asked to encode it. */
  void setDemanded(boolean next, long nowMicros) {
    if (demanded != next) {
      demanded = next;
      settlesAtMicros = NEVER;
      overtakingFrames = 0;
      stalledUntilMicros = next ? stalledUntilMicros : 0;
      stoppedAtMicros = nowMicros + STOP_MICROS;
    }
  }

  double bitsPerSecond(long nowMicros) {
    return all.bitsPerSecond(nowMicros);
  }

  /** The most that its sender would use. */
  double maxBitsPerSecond(long nowMicros) {
    long declared = spec().maxBitsPerSecond();
    double measured = isSettled(nowMicros) ? bitsPerSecond(nowMicros) : 0;
    // Key frames take any encoder a little over its rate.
    return measured > 1.5 * declared ? measured : (double) declared;
  }

  /** The most that its sender has been allowed. */
  double limitedBitsPerSecond(long nowMicros) {
    return Math.min(maxBitsPerSecond(nowMicros), (double) limitBitsPerSecond);
  }

  /** What all its frames would cost. */
  double fullCost(long nowMicros) {
    return isSettled(nowMicros) ? bitsPerSecond(nowMicros) : maxBitsPerSecond(nowMicros);
  }

  /** What it would cost without the discardable frames; nothing until that is known. */
  double leastCost(long nowMicros) {
    return isSettled(nowMicros) ? needed.bitsPerSecond(nowMicros) : 0;
  }

  private boolean isSettled(long nowMicros) {
    return nowMicros >= settlesAtMicros && demanded;
  }

  /** Asks the sender to stay under a rate. It goes no lower than the track's own minimum. */
  void limit(long bitsPerSecond) {
    long next = Math.max(bitsPerSecond, spec().minBitsPerSecond());
    if (Math.abs((double) next - limitBitsPerSecond) > LEAST_LIMIT_CHANGE * next) {
      limitBitsPerSecond = next;
      inlet.track.limitRate(next);
    }
  }
}
