package dev.punctual.internal.media;

import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The playout buffer of an audio or video track. It never waits for a missing frame as such: the
 * first frame that can be used is handed over when it is due, and whatever came before it is lost.
 * So it needs no word of the sender's drops, and a dropped frame that arrives after all is used.
 */
abstract sealed class TimedReceiver extends TrackReceiver permits AudioReceiver, VideoReceiver {
  static final int MAX_HELD_FRAMES = 1024;

  private static final long LONGEST_GAP_MICROS = 1_000_000;

  /** How long an ended track waits for frames that its end overtook. */
  private static final long LINGER_MICROS = 1_000_000;

  final PlayoutClock clock;
  final RateLimitRequests rateLimit;
  final TreeMap<Long, ArrivedFrame> held = new TreeMap<>();

  /** One past the last frame handed over. */
  long nextSequence;

  /** The usual step between presentation times, once two frames have shown it. */
  long frameMicros = 20_000;

  /** How much of the time since the last frame has been reported as a gap. */
  long concealedMicros;

  private final FrameBudget budget;
  private long lastPlayedMicros;
  private long giveUpAtMicros = AlarmClock.NEVER;

  TimedReceiver(long id, TrackSpec spec, PlayoutClock clock, FrameBudget budget, Outbox outbox) {
    super(id, spec);
    this.clock = clock;
    rateLimit = new RateLimitRequests(this, outbox);
    this.budget = budget;
  }

  /** The first held frame that could be decoded now. */
  abstract @Nullable ArrivedFrame firstUsable();

  /** A frame has just been handed over. */
  abstract void onPlayed(ArrivedFrame frame, long nowMicros);

  /** A step longer than this between two frames is a pause, not a frame's length. */
  abstract long longestFrameMicros();

  @Override
  void onFrame(ArrivedFrame frame) {
    // A frame too late to use is the best evidence that the buffer is too short.
    clock.onArrival(frame);
    if (frame.sequence() < nextSequence || held.containsKey(frame.sequence())) {
      return;
    }
    if (held.size() < MAX_HELD_FRAMES && budget.tryTake(frame.data().length)) {
      held.put(frame.sequence(), frame);
    } else {
      onNoRoom(frame);
    }
  }

  /** A frame was discarded because the buffer is full. */
  void onNoRoom(ArrivedFrame frame) {}

  /** True if the frame is due, but too old to play. */
  boolean isStale(ArrivedFrame frame) {
    return frame.isLongPast(clock.dueAtMicros(frame));
  }

  /** A frame was discarded because it is stale. */
  void onStale(ArrivedFrame frame) {}

  @Override
  void onEnd(long nextSequence, long nowMicros) {
    super.onEnd(nextSequence, nowMicros);
    giveUpAtMicros = nowMicros + LINGER_MICROS;
  }

  @Override
  void poll(long nowMicros, Executor callbacks) {
    playThrough(nowMicros, callbacks);
    rateLimit.poll(nowMicros);
  }

  private void playThrough(long nowMicros, Executor callbacks) {
    ArrivedFrame frame;
    while ((frame = firstUsable()) != null && clock.dueAtMicros(frame) <= nowMicros) {
      discardThrough(frame.sequence());
      if (isStale(frame)) {
        onStale(frame);
        continue;
      }
      reportGapBefore(frame, callbacks);
      handOver(frame, callbacks);
      nextSequence = frame.sequence() + 1;
      lastPlayedMicros = frame.timelineMicros;
      concealedMicros = 0;
      onPlayed(frame, nowMicros);
    }
  }

  private void reportGapBefore(ArrivedFrame frame, Executor callbacks) {
    if (nextSequence == 0) {
      return;
    }
    long stepMicros = frame.timelineMicros - lastPlayedMicros;
    long missing = frame.sequence() - nextSequence;
    long eachMicros = stepMicros / (missing + 1);
    if (eachMicros >= 1_000 && eachMicros <= longestFrameMicros()) {
      frameMicros = eachMicros;
    }
    long gapMicros = Math.min(stepMicros - frameMicros, LONGEST_GAP_MICROS) - concealedMicros;
    if (missing > 0 && gapMicros > frameMicros / 2 && !hasGivenUpConcealing()) {
      callbacks.execute(() -> listener.onGap(gapMicros));
    }
  }

  /** True if the gap so far was waited out in real time, so that none of it is left to fill. */
  boolean hasGivenUpConcealing() {
    return false;
  }

  final void discardThrough(long sequence) {
    while (!held.isEmpty() && held.firstKey() <= sequence) {
      budget.release(held.pollFirstEntry().getValue().data().length);
    }
  }

  @Override
  long wakeAtMicros() {
    ArrivedFrame frame = firstUsable();
    return Math.min(
        rateLimit.wakeAtMicros(), frame == null ? giveUpAtMicros : clock.dueAtMicros(frame));
  }

  @Override
  final boolean isDone(long nowMicros) {
    return nextSequence >= endSequence || (nowMicros >= giveUpAtMicros && firstUsable() == null);
  }

  @Override
  final void flush(Executor callbacks) {
    for (ArrivedFrame frame = firstUsable(); frame != null; frame = firstUsable()) {
      playThrough(clock.dueAtMicros(frame), callbacks);
    }
    discardThrough(Long.MAX_VALUE);
    clock.close();
    if (isEnding()) {
      nextSequence = Math.max(nextSequence, endSequence);
    }
  }

  @Override
  final long playoutDelayMicros() {
    return clock.delayMicros();
  }

  @Override
  final TrackStats stats() {
    return totals.snapshot(Math.max(0, nextSequence - totals.frames()));
  }
}
