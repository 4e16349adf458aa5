package dev.punctual.internal.media;

import dev.punctual.media.Playout;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import java.util.Arrays;
import java.util.List;

/**
 * Says when one track's frames are due, in step with the other tracks of its source.
 *
 * <p>A frame's transit is its arrival time minus its place on the {@link Timeline}. The offset
 * covers the slowest audio of the last ten seconds, since every late audio frame is heard, but only
 * the slowest video of a typical second, since one late picture is not worth delaying speech for.
 * It rises at once and falls slowly. Only recent transits count, so the two clocks may drift.
 *
 * <p>What comes just after a silence or a step says nothing of jitter: it is a backlog, or a large
 * picture that stands alone. It raises no offset, of this track or another.
 */
final class PlayoutClock {
  private static final int WINDOW_SECONDS = 10;
  private static final long MARGIN_MICROS = 5_000;
  private static final long SHORTEST_SILENCE_MICROS = 250_000;
  private static final long SETTLE_MICROS = 500_000;

  /** A falling offset plays media at most one part in this many too fast. */
  private static final int CATCH_UP_DIVISOR = 25;

  /** Below every transit, with room to add to it. */
  private static final long NONE = Long.MIN_VALUE / 2;

  private final boolean audio;
  private final long minDelayMicros;
  private final long maxDelayMicros;
  private final long silenceMicros;
  private final List<PlayoutClock> source;
  private final Timeline timeline;
  private final RecentMinimum quickest = new RecentMinimum();
  private final long[] slowest = new long[WINDOW_SECONDS];
  private final long[] sorted = new long[WINDOW_SECONDS];
  private int seconds;
  private long arrivedAtMicros;
  private long settledAtMicros = NONE;

  /** What this track needs, and what it is played at once the others have had their say. */
  private long ownOffsetMicros = NONE;

  private long offsetMicros = NONE;

  /** What the other tracks are to wait for, on the sender's own presentation times. */
  private long sharedOffsetMicros = NONE;

  private long sharedQuickestMicros;
  private long sharedAtMicros;
  private long sharesFromMicros;

  /** Joins the clocks of the track's source. */
  PlayoutClock(Playout playout, TrackSpec spec, List<PlayoutClock> source) {
    this.source = source;
    audio = spec.kind() == TrackKind.AUDIO;
    minDelayMicros = playout.minDelay().toNanos() / 1000;
    maxDelayMicros = playout.maxDelay().toNanos() / 1000;
    silenceMicros = Math.max(maxDelayMicros, SHORTEST_SILENCE_MICROS);
    timeline = new Timeline(MediaWire.deadlineMicros(spec), silenceMicros);
    Arrays.fill(slowest, NONE);
    source.add(this);
  }

  /** The clocks of this track's source. */
  List<PlayoutClock> source() {
    return source;
  }

  /** Leaves the source, whose other tracks go on from the offset that they are played at. */
  void close() {
    source.remove(this);
    source.forEach(other -> other.ownOffsetMicros = other.offsetMicros);
  }

  void onArrival(ArrivedFrame frame) {
    if (!buffers()) {
      return;
    }
    long nowMicros = Math.max(frame.arrivedAtMicros(), arrivedAtMicros);
    long elapsedMicros = nowMicros - arrivedAtMicros;
    arrivedAtMicros = nowMicros;
    if (frame.arrivedLongPast()) {
      frame.timelineMicros += timeline.shiftMicros();
      settledAtMicros = nowMicros + SETTLE_MICROS;
      return;
    }
    boolean first = quickest.isEmpty();
    boolean stepped = timeline.place(frame, quickest.get());
    if (stepped || (!first && elapsedMicros > silenceMicros) || timeline.backlogMicros(frame) > 0) {
      settledAtMicros = nowMicros + SETTLE_MICROS;
    }
    if (stepped) {
      // The step's first frames may have passed for jitter.
      slowest[slot()] = NONE;
    }
    if (first && !audio) {
      sharesFromMicros = nowMicros + SETTLE_MICROS;
    }
    boolean settled = nowMicros >= settledAtMicros;
    record(frame.arrivedAtMicros() - frame.timelineMicros, settled, nowMicros);
    long lowestMicros = settled ? ownOffsetMicros - elapsedMicros / CATCH_UP_DIVISOR : NONE;
    long shortestMicros = quickestOfSource(nowMicros) + minDelayMicros;
    ownOffsetMicros =
        bounded(Math.max(neededTransit() + MARGIN_MICROS, Math.max(shortestMicros, lowestMicros)));
    if (settled && nowMicros >= sharesFromMicros) {
      sharedOffsetMicros = ownOffsetMicros + timeline.shiftMicros();
      sharedQuickestMicros = quickest.get() + timeline.shiftMicros();
      sharedAtMicros = nowMicros;
    } else if (stepped) {
      sharedOffsetMicros = NONE;
    }
    offsetMicros = bounded(Math.max(ownOffsetMicros, othersOffset(nowMicros)));
  }

  private void record(long transitMicros, boolean settled, long nowMicros) {
    if (quickest.add(transitMicros, nowMicros)) {
      seconds++;
      slowest[slot()] = NONE;
    }
    if (settled) {
      slowest[slot()] = Math.max(slowest[slot()], transitMicros);
    }
  }

  private int slot() {
    return (seconds - 1) % WINDOW_SECONDS;
  }

  private long neededTransit() {
    int count = Math.min(seconds, WINDOW_SECONDS);
    System.arraycopy(slowest, 0, sorted, 0, count);
    Arrays.sort(sorted, 0, count);
    return sorted[audio ? count - 1 : (count - 1) / 2];
  }

  private long quickestOfSource(long nowMicros) {
    long least = quickest.get();
    for (PlayoutClock other : source) {
      if (isInStepWith(other) && nowMicros - other.sharedAtMicros <= silenceMicros) {
        least = Math.min(least, other.sharedQuickestMicros - timeline.shiftMicros());
      }
    }
    return least;
  }

  /** A track that has fallen silent lets go slowly. */
  private long othersOffset(long nowMicros) {
    long offset = NONE;
    for (PlayoutClock other : source) {
      if (isInStepWith(other)) {
        long fadedMicros =
            Math.max(0, nowMicros - other.sharedAtMicros - silenceMicros) / CATCH_UP_DIVISOR;
        offset = Math.max(offset, other.sharedOffsetMicros - timeline.shiftMicros() - fadedMicros);
      }
    }
    return offset;
  }

  /** False for a track so far off that the buffer cannot join them, as after a step of only one. */
  private boolean isInStepWith(PlayoutClock other) {
    long apartMicros = other.sharedQuickestMicros - timeline.shiftMicros() - quickest.get();
    return !other.equals(this)
        && other.sharedOffsetMicros != NONE
        && Math.abs(apartMicros) <= maxDelayMicros;
  }

  private long bounded(long offset) {
    long base = quickest.get();
    return Math.max(
        base + Math.min(MARGIN_MICROS, minDelayMicros), Math.min(offset, base + maxDelayMicros));
  }

  /** When to hand over a frame that {@link #onArrival} has seen. */
  long dueAtMicros(ArrivedFrame frame) {
    long arrivedAt = frame.arrivedAtMicros();
    if (!buffers() || frame.arrivedLongPast()) {
      return arrivedAt;
    }
    long dueAtMicros = Math.max(frame.timelineMicros + offsetMicros, arrivedAt);
    return Math.min(dueAtMicros, arrivedAt + maxDelayMicros);
  }

  /** See {@link Timeline#backlogMicros}. */
  long backlogMicros(ArrivedFrame frame) {
    return timeline.backlogMicros(frame);
  }

  boolean buffers() {
    return maxDelayMicros > 0;
  }

  long delayMicros() {
    return quickest.isEmpty() ? 0 : offsetMicros - quickest.get();
  }
}
