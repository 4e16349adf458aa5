package dev.punctual.internal.media;

import dev.punctual.media.TrackSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** An incoming audio track, which reports a gap just as the speaker would run dry. */
final class AudioReceiver extends TimedReceiver {
  /** Past this, the sender has more likely fallen silent than lost frames. */
  private static final long LONGEST_CONCEALMENT_MICROS = 200_000;

  private final boolean ordered;
  private final List<ArrivedFrame> overtaken = new ArrayList<>();

  /** When what has been handed over or concealed runs out. */
  private long coveredUntilMicros;

  AudioReceiver(
      long id,
      TrackSpec spec,
      PlayoutClock clock,
      FrameBudget budget,
      Outbox outbox,
      boolean ordered) {
    super(id, spec, clock, budget, outbox);
    this.ordered = ordered;
  }

  @Override
  void onFrame(ArrivedFrame frame) {
    if (!ordered && frame.sequence() < nextSequence) {
      if (!frame.arrivedLongPast()) {
        overtaken.add(frame);
      }
    } else {
      super.onFrame(frame);
    }
  }

  @Override
  @Nullable ArrivedFrame firstUsable() {
    return held.isEmpty() ? null : held.firstEntry().getValue();
  }

  @Override
  void onPlayed(ArrivedFrame frame, long nowMicros) {
    coveredUntilMicros = nowMicros + frameMicros;
  }

  /** Sound that a stalled sender catches up on is as stale as sound that was slow on the way. */
  @Override
  boolean isStale(ArrivedFrame frame) {
    return super.isStale(frame) || clock.backlogMicros(frame) > MediaWire.deadlineMicros(spec);
  }

  @Override
  long longestFrameMicros() {
    return 120_000;
  }

  @Override
  boolean hasGivenUpConcealing() {
    return concealedMicros >= LONGEST_CONCEALMENT_MICROS;
  }

  @Override
  void poll(long nowMicros, Executor callbacks) {
    overtaken.forEach(frame -> handOver(frame, callbacks));
    overtaken.clear();
    if (concealAtMicros() < nowMicros - LONGEST_CONCEALMENT_MICROS) {
      // This end stood still, and the gap has been heard already.
      concealedMicros = LONGEST_CONCEALMENT_MICROS;
    }
    super.poll(nowMicros, callbacks);
    while (concealAtMicros() <= nowMicros) {
      long gapMicros = frameMicros;
      concealedMicros += gapMicros;
      coveredUntilMicros += gapMicros;
      callbacks.execute(() -> listener.onGap(gapMicros));
    }
  }

  /** Half a frame of slack keeps small steps of the playout offset from counting as gaps. */
  private long concealAtMicros() {
    boolean expectsMore = nextSequence > 0 && nextSequence < endSequence;
    return clock.buffers() && expectsMore && !hasGivenUpConcealing()
        ? coveredUntilMicros + frameMicros / 2
        : AlarmClock.NEVER;
  }

  @Override
  long wakeAtMicros() {
    return Math.min(super.wakeAtMicros(), concealAtMicros());
  }
}
