package dev.punctual.internal.engine.timestamps;

import static dev.punctual.gcc.CongestionController.UNKNOWN_MICROS;

import dev.punctual.internal.wire.Negotiation;

/** Turns the engine's monotonic time into the times that go on the wire. */
public final class WireClock {
  /** The basis must precede every timestamp, and packets may have waited for their keys. */
  private static final long BASIS_LEAD_MICROS = 1_000_000;

  private final long basisMicros;
  private final long unixOffsetMicros;

  /**
   * The peer's Unix time at the basis of its receive timestamps, or unknown. The first path learns
   * it.
   */
  long peerBasisUnixMicros = UNKNOWN_MICROS;

  public WireClock(long nowMicros, long unixMicros) {
    basisMicros = nowMicros - BASIS_LEAD_MICROS;
    unixOffsetMicros = unixMicros - nowMicros;
  }

  /** Fixed for the connection, so that a step of the wall clock changes nothing. */
  public long unixOffsetMicros() {
    return unixOffsetMicros;
  }

  public long unixMicros(long micros) {
    return Math.max(0, micros + unixOffsetMicros);
  }

  public long sinceBasisMicros(long micros) {
    return Math.max(1, micros - basisMicros);
  }

  /** The value of a TIMESTAMP frame. */
  public long ticks(long micros) {
    return sinceBasisMicros(micros) >> Negotiation.ACK_DELAY_EXPONENT;
  }

  public long microsAt(long ticks) {
    return basisMicros + (ticks << Negotiation.ACK_DELAY_EXPONENT);
  }
}
