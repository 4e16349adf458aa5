package dev.punctual.internal.media;

/**
 * Joins a track's presentation times into one line, across the steps of the sender's clock.
 *
 * <p>A frame's lag is the time from its presentation to its {@code send}. Its deadline tells when
 * that was, so the network's delay is no part of it. A step shows as a lag far from the usual
 * least, and is undone by a shift. The frame that shows it may itself have been sent late, so the
 * shift is refined for a moment by those that follow.
 */
final class Timeline {
  private static final long SMALLEST_FORWARD_STEP_MICROS = 50_000;
  private static final long REFINE_MICROS = 500_000;

  /** Frames that gain this much on real time after a step back are a backlog, not a new clock. */
  private static final long BACKLOG_GAIN_MICROS = 200_000;

  private final long deadlineMicros;
  private final long smallestBackStepMicros;
  private final RecentMinimum leastLag = new RecentMinimum();
  private long newestSequence = -1;
  private long shiftMicros;
  private long shiftBeforeStepMicros;
  private long shiftAtStepMicros;
  private long refineUntilMicros = Long.MIN_VALUE;

  /** A step back that is smaller than {@code smallestBackStepMicros} is left to the buffer. */
  Timeline(long deadlineMicros, long smallestBackStepMicros) {
    this.deadlineMicros = deadlineMicros;
    this.smallestBackStepMicros = smallestBackStepMicros;
  }

  /**
   * Sets the frame's place on the line; true if it showed a step.
   *
   * @param quickestTransitMicros the least time from a place on the line to its frame's arrival
   */
  boolean place(ArrivedFrame frame, long quickestTransitMicros) {
    if (frame.sequence() < newestSequence) {
      boolean beforeStep =
          Math.abs(excessLag(frame, shiftBeforeStepMicros))
              < Math.abs(excessLag(frame, shiftMicros));
      frame.timelineMicros =
          frame.presentationMicros() + (beforeStep ? shiftBeforeStepMicros : shiftMicros);
      return false;
    }
    newestSequence = frame.sequence();
    boolean stepped = !leastLag.isEmpty() && follow(frame, quickestTransitMicros);
    frame.timelineMicros = frame.presentationMicros() + shiftMicros;
    leastLag.add(sentAtMicros(frame) - frame.timelineMicros, frame.arrivedAtMicros());
    return stepped;
  }

  private boolean follow(ArrivedFrame frame, long quickestTransitMicros) {
    long nowMicros = frame.arrivedAtMicros();
    long excess = excessLag(frame, shiftMicros);
    if (excess < 0 && nowMicros < refineUntilMicros) {
      shiftMicros += excess;
      // A backlog is followed to its end, however long that takes.
      refineUntilMicros = Math.max(refineUntilMicros, nowMicros + Math.min(-8 * excess, 200_000));
      return false;
    }
    // An estimate of the peer's clock that moves changes the lag too, but not the transit.
    boolean early = nowMicros - frame.presentationMicros() - shiftMicros < quickestTransitMicros;
    boolean forward = early && excess < -SMALLEST_FORWARD_STEP_MICROS;
    if (!forward && excess <= smallestBackStepMicros) {
      return false;
    }
    shiftBeforeStepMicros = shiftMicros;
    shiftMicros += excess;
    shiftAtStepMicros = shiftMicros;
    refineUntilMicros = nowMicros + REFINE_MICROS;
    return true;
  }

  /** How long the frame waited at a sender that had stalled; zero if it did not. */
  long backlogMicros(ArrivedFrame frame) {
    boolean catchingUp =
        shiftAtStepMicros > shiftBeforeStepMicros
            && shiftAtStepMicros - shiftMicros > BACKLOG_GAIN_MICROS
            && frame.arrivedAtMicros() < refineUntilMicros;
    return catchingUp ? excessLag(frame, shiftBeforeStepMicros) : 0;
  }

  /** What to add to the newest presentation times. */
  long shiftMicros() {
    return shiftMicros;
  }

  private long excessLag(ArrivedFrame frame, long shift) {
    return sentAtMicros(frame) - frame.presentationMicros() - shift - leastLag.settled();
  }

  private long sentAtMicros(ArrivedFrame frame) {
    return Math.min(frame.expiresAtMicros() - deadlineMicros, frame.arrivedAtMicros());
  }
}
