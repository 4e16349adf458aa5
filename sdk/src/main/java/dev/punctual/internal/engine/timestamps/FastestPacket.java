package dev.punctual.internal.engine.timestamps;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;

/** Finds the peer's packet with the least one-way delay, and reports it in a MINOWD-ACK frame. */
final class FastestPacket {
  private static final long NONE = Long.MAX_VALUE;

  private final RoundTrip roundTrip;
  // It includes the offset between the clocks, which is the same for every packet.
  private long delayMicros = NONE;
  private long departureTicks;
  private long arrivalMicros;
  private long nextReportMicros = Long.MIN_VALUE;

  FastestPacket(RoundTrip roundTrip) {
    this.roundTrip = roundTrip;
  }

  /** Takes a packet's TIMESTAMP, both as it was sent and scaled. */
  void onPacket(long departureTicks, long departureMicros, long arrivalMicros) {
    if (arrivalMicros - departureMicros <= delayMicros) {
      delayMicros = arrivalMicros - departureMicros;
      this.departureTicks = departureTicks;
      this.arrivalMicros = arrivalMicros;
    }
  }

  /** Reports the fastest packet since the last report, at most once a round trip. */
  void writeIfDue(ByteBuffer out, long nowMicros) {
    if (delayMicros != NONE && nowMicros >= nextReportMicros) {
      Varint.write(out, QuicFrameType.MINOWD_ACK);
      Varint.write(out, Math.max(0, nowMicros - arrivalMicros) >> Negotiation.ACK_DELAY_EXPONENT);
      Varint.write(out, departureTicks);
      delayMicros = NONE;
      nextReportMicros = nowMicros + roundTrip.smoothedMicros();
    }
  }
}
