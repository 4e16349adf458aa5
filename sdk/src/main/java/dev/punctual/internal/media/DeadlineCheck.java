package dev.punctual.internal.media;

/**
 * Gives a track's frames deadlines that can be believed.
 *
 * <p>A sender drops what is late, and a backlog drains. So when frames keep coming equally long
 * past their deadlines, one end's clock has stood still, as in a suspended machine, and the
 * connection has yet to notice. Until it does, that lateness is forgiven.
 */
final class DeadlineCheck {
  private static final long PROOF_MICROS = 1_000_000;
  private static final long TOLERANCE_MICROS = 250_000;

  private final long deadlineMicros;
  private long forgivenMicros;
  private long suspectedMicros;
  private long suspectedSinceMicros = AlarmClock.NEVER;

  DeadlineCheck(long deadlineMicros) {
    this.deadlineMicros = deadlineMicros;
  }

  /** When the frame expires; by the track's deadline if the connection did not carry its own. */
  long expiresAtMicros(Arrival arrival) {
    long nowMicros = arrival.atMicros();
    if (arrival.expiresAtMicros() == AlarmClock.NEVER) {
      return nowMicros + deadlineMicros;
    }
    long lateMicros = nowMicros - arrival.expiresAtMicros();
    if (lateMicros <= 0) {
      forgivenMicros = 0;
    }
    if (lateMicros - forgivenMicros <= ArrivedFrame.LONG_PAST_MICROS) {
      suspectedSinceMicros = AlarmClock.NEVER;
    } else if (suspectedSinceMicros == AlarmClock.NEVER
        || Math.abs(lateMicros - suspectedMicros) > TOLERANCE_MICROS) {
      suspectedSinceMicros = nowMicros;
      suspectedMicros = lateMicros;
    } else if (nowMicros - suspectedSinceMicros >= PROOF_MICROS) {
      forgivenMicros = lateMicros + deadlineMicros;
    }
    return arrival.expiresAtMicros() + forgivenMicros;
  }
}
