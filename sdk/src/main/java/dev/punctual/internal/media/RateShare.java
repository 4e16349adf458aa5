package dev.punctual.internal.media;

import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;

/** One track's claim on the connection's target rate, which {@link RateDivision} settles. */
final class RateShare {
  /** About what this layer's frame headers cost at 50 frames a second. */
  static final long HEADER_BITS_PER_SECOND = 5_000;

  /** A dip shorter than this does not starve video, which would cost a key frame. */
  private static final long STARVE_AFTER_MICROS = 500_000;

  /** Starved video needs this much more than its minimum, so that it does not flap. */
  private static final double RESUME_MARGIN = 1.15;

  /** On an idle connection nothing else would show that the link has recovered. */
  private static final long RETRY_AFTER_MICROS = 3_000_000;

  private static final long REST_AFTER_MICROS = 1_000_000;

  final TrackKind kind;
  final int priority;
  private long minRate;
  private long maxRate;
  private long peersLimit = Long.MAX_VALUE;
  private long rate;
  private boolean paused;
  private boolean starved;

  /** When video that does not fit is starved, or was. */
  private long starveAtMicros = AlarmClock.NEVER;

  /** True while the track sends under half its minimum. It is then charged nothing. */
  private boolean resting;

  private long restAtMicros = AlarmClock.NEVER;

  RateShare(TrackSpec spec) {
    kind = spec.kind();
    priority = spec.delivery().priority();
    setRange(spec.minBitsPerSecond(), spec.maxBitsPerSecond());
  }

  void setRange(long minBitsPerSecond, long maxBitsPerSecond) {
    minRate = minBitsPerSecond;
    maxRate = maxBitsPerSecond;
  }

  void setPeersLimit(long bitsPerSecond) {
    peersLimit = bitsPerSecond;
  }

  /** A paused track has no share at all. */
  void setPaused(boolean paused) {
    this.paused = paused;
    starved = false;
    starveAtMicros = AlarmClock.NEVER;
    resting = false;
    restAtMicros = AlarmClock.NEVER;
    rate = 0;
  }

  /** Counts an audio or video frame; true if it ends the track's rest. */
  boolean onFrame(int sizeBytes, long nowMicros) {
    long lastsMicros = sizeBytes * 16_000_000L / minRate;
    long aheadMicros = Math.min(Math.max(0, restAtMicros - nowMicros), REST_AFTER_MICROS);
    restAtMicros = nowMicros + Math.min(aheadMicros + lastsMicros, REST_AFTER_MICROS);
    boolean wakes = resting && restAtMicros - nowMicros > REST_AFTER_MICROS / 2;
    if (wakes) {
      wake(nowMicros);
    }
    return wakes;
  }

  private void wake(long nowMicros) {
    resting = false;
    restAtMicros = nowMicros + REST_AFTER_MICROS;
  }

  /** Lets the track rest if it has been quiet for long enough. */
  void advanceTo(long nowMicros) {
    if (restAtMicros == AlarmClock.NEVER && kind != TrackKind.DATA) {
      wake(nowMicros);
    }
    resting |= nowMicros >= restAtMicros;
  }

  /** The least that the track can run on, with its headers. */
  long cost() {
    return minRate + (kind == TrackKind.DATA ? 0 : HEADER_BITS_PER_SECOND);
  }

  /** What it could use above its minimum. */
  long range() {
    return Math.max(0, Math.min(maxRate, peersLimit) - minRate);
  }

  boolean fits(long available) {
    return kind != TrackKind.VIDEO || available >= (starved ? cost() * RESUME_MARGIN : cost());
  }

  /** Gives the track its minimum. */
  void admit(long nowMicros) {
    if (starved) {
      wake(nowMicros);
    }
    starved = false;
    starveAtMicros = AlarmClock.NEVER;
    rate = minRate;
  }

  /** Lets video that does not fit keep its minimum for a moment, or while {@code spared}. */
  void refuse(boolean spared, long nowMicros) {
    starveAtMicros = Math.min(starveAtMicros, nowMicros + STARVE_AFTER_MICROS);
    if (!starved && !spared && nowMicros >= starveAtMicros) {
      starved = true;
      starveAtMicros = nowMicros;
    }
    rate = starved ? 0 : minRate;
  }

  /** Starts anew the wait before video is starved. */
  void reprieve() {
    starveAtMicros = starved ? starveAtMicros : AlarmClock.NEVER;
  }

  boolean isDueForRetry(long nowMicros) {
    return starved && nowMicros >= starveAtMicros + RETRY_AFTER_MICROS;
  }

  void addExtra(long bitsPerSecond) {
    rate += bitsPerSecond;
  }

  long bitsPerSecond() {
    return rate;
  }

  /** The rate at which to expect a frame to leave. */
  long sendingBitsPerSecond() {
    return Math.max(rate, minRate);
  }

  boolean isPaused() {
    return paused;
  }

  /** True while video is stopped for lack of rate. */
  boolean isStarved() {
    return starved;
  }

  boolean isResting() {
    return resting;
  }

  /** False for a change too small to be worth reconfiguring an encoder. */
  boolean differsFrom(long toldBitsPerSecond) {
    boolean atBound = rate == 0 || rate == minRate || rate == minRate + range();
    return rate != toldBitsPerSecond
        && (rate > 0 || kind != TrackKind.AUDIO)
        && (atBound || Math.abs(rate - toldBitsPerSecond) * 50 > toldBitsPerSecond);
  }

  /** When the rate must be divided again even if the target has not moved. */
  long wakeAtMicros(long nowMicros) {
    long decideAtMicros = starved ? starveAtMicros + RETRY_AFTER_MICROS : starveAtMicros;
    return Math.min(
        resting ? AlarmClock.NEVER : restAtMicros,
        decideAtMicros > nowMicros ? decideAtMicros : AlarmClock.NEVER);
  }
}
