package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;

/**
 * Pays for trains of padding, which measure the link when the media makes none. Every byte of
 * padding comes from here, and the budget fills at one fixed rate, only while media flows.
 */
final class PaddingBudget {
  private static final double BITS_PER_SECOND = 6_000;
  private static final double MAX_BYTES = 6 * Units.FULL_PACKET_BYTES;

  /** A probe is this much of the estimate, so on a thin link it keeps no audio waiting long. */
  private static final double PROBE_MICROS = 40_000;

  private static final double MIN_PROBE_BYTES = 700;

  /** The least time between trains, and the silence after which media has stopped. */
  private static final long PAUSE_MICROS = 500_000;

  private double savedBytes = MAX_BYTES;
  private long activeUntilMicros = Long.MIN_VALUE;
  private long notBeforeMicros = Long.MIN_VALUE;
  private double probeLeftBytes;

  /** Media waits to be sent. An end that merely receives never pads. */
  void onWaiting(double rate, long nowMicros) {
    long sinceMicros = Math.min(nowMicros, Math.max(nowMicros, activeUntilMicros) - PAUSE_MICROS);
    savedBytes += Units.bytes(BITS_PER_SECOND, (double) (nowMicros - sinceMicros));
    savedBytes = Math.min(MAX_BYTES, savedBytes);
    activeUntilMicros = nowMicros + PAUSE_MICROS;
    if (probeLeftBytes <= 0 && nowMicros >= notBeforeMicros && savedBytes >= probeBytes(rate)) {
      probeLeftBytes = probeBytes(rate);
    }
  }

  /** A train of media that is as long as a probe takes its place. */
  void onSent(SentPacket packet, double rate) {
    if (packet.padding) {
      savedBytes -= packet.sizeBytes;
      probeLeftBytes -= packet.sizeBytes;
    }
    if (packet.padding ? probeLeftBytes <= 0 : packet.trainBytes >= probeBytes(rate)) {
      probeLeftBytes = 0;
      notBeforeMicros = packet.sentMicros + PAUSE_MICROS;
    }
  }

  boolean isDue(long nowMicros) {
    return probeLeftBytes > 0 && nowMicros < activeUntilMicros;
  }

  int packetBytes() {
    return (int) Units.clamp(probeLeftBytes, MIN_PROBE_BYTES, Units.FULL_PACKET_BYTES);
  }

  private static double probeBytes(double rate) {
    return Units.clamp(Units.bytes(rate, PROBE_MICROS), MIN_PROBE_BYTES, MAX_BYTES);
  }
}
