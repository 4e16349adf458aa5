package dev.punctual.internal.media;

import dev.punctual.media.TrackSpec;

/** Spaces a track's requests for a key frame. One that comes too soon waits; it is not lost. */
final class KeyFrameRequests {
  private static final long SHORTEST_INTERVAL_MICROS = 200_000;
  private static final long LONGEST_INTERVAL_MICROS = 1_000_000;

  private final long intervalMicros;
  private long allowedAtMicros;
  private boolean wanted;

  /** Twice the deadline lets one key frame arrive or fail before the next is asked for. */
  KeyFrameRequests(TrackSpec spec) {
    intervalMicros =
        Math.max(
            SHORTEST_INTERVAL_MICROS,
            Math.min(LONGEST_INTERVAL_MICROS, 2 * MediaWire.deadlineMicros(spec)));
  }

  void setWanted(boolean wanted) {
    this.wanted = wanted;
  }

  /** True if a request should go out now; the interval then starts again. */
  boolean takeDue(long nowMicros) {
    if (nowMicros < wakeAtMicros()) {
      return false;
    }
    allowedAtMicros = nowMicros + intervalMicros;
    return true;
  }

  long wakeAtMicros() {
    return wanted ? allowedAtMicros : AlarmClock.NEVER;
  }
}
