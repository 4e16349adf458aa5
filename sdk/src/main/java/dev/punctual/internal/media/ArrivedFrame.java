package dev.punctual.internal.media;

import dev.punctual.internal.media.Message.Frame;
import dev.punctual.media.FrameType;
import dev.punctual.media.ReceivedFrame;
import dev.punctual.media.TrackKind;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.function.LongSupplier;

/** A frame as it waits at the receiver, and as the application gets it. */
final class ArrivedFrame implements ReceivedFrame {
  /** The incoming track that a frame belongs to. Compared by identity. */
  static final class Origin {
    final TrackKind kind;

    Origin(TrackKind kind) {
      this.kind = kind;
    }
  }

  /** A frame this far past its deadline is not played. */
  static final long LONG_PAST_MICROS = 500_000;

  /** Its presentation time, with the steps of the sender's clock taken out. */
  long timelineMicros;

  private final Origin origin;
  private final long sequence;
  private final long reference;
  private final FrameType type;
  private final long presentationMicros;
  private final byte[] data;
  private final long arrivedAtMicros;
  private final long expiresAtMicros;
  private final LongSupplier clockMicros;

  ArrivedFrame(Origin origin, Arrival arrival, long expiresAtMicros, LongSupplier clockMicros) {
    Frame frame = arrival.frame();
    this.origin = origin;
    this.clockMicros = clockMicros;
    sequence = frame.sequence();
    reference = frame.reference();
    type = frame.type();
    presentationMicros = frame.presentationMicros();
    data = new byte[frame.payload().remaining()];
    frame.payload().duplicate().get(data);
    arrivedAtMicros = arrival.atMicros();
    this.expiresAtMicros = expiresAtMicros;
    timelineMicros = presentationMicros;
  }

  @Override
  public byte[] data() {
    return data;
  }

  @Override
  public long presentationMicros() {
    return presentationMicros;
  }

  @Override
  public FrameType type() {
    return type;
  }

  @Override
  public Optional<Duration> timeLeft() {
    return origin.kind == TrackKind.DATA
        ? Optional.empty()
        : Optional.of(Duration.of(microsLeft(), ChronoUnit.MICROS));
  }

  long microsLeft() {
    return expiresAtMicros - clockMicros.getAsLong();
  }

  long expiresAtMicros() {
    return expiresAtMicros;
  }

  boolean arrivedLongPast() {
    return arrivedAtMicros - expiresAtMicros > LONG_PAST_MICROS;
  }

  /** True if it is now long past its deadline, for another reason than the wait until it is due. */
  boolean isLongPast(long dueAtMicros) {
    return arrivedLongPast()
        || clockMicros.getAsLong() - Math.max(dueAtMicros, expiresAtMicros) > LONG_PAST_MICROS;
  }

  boolean wasOnTime() {
    return origin.kind == TrackKind.DATA || arrivedAtMicros <= expiresAtMicros;
  }

  Object origin() {
    return origin;
  }

  TrackKind kind() {
    return origin.kind;
  }

  long sequence() {
    return sequence;
  }

  long reference() {
    return reference;
  }

  long arrivedAtMicros() {
    return arrivedAtMicros;
  }
}
