package dev.punctual.internal.engine.recovery;

/** How far a packet may fall behind before it counts as lost. False losses widen the limits. */
final class Reordering {
  private static final int FIRST_PACKETS = 3;
  private static final int MOST_PACKETS = 1024;
  private static final long MEMORY_MICROS = 30_000_000;

  private final RoundTrip roundTrip;
  private long packets = FIRST_PACKETS;
  private long extraMicros;
  private long lastSeenMicros;

  Reordering(RoundTrip roundTrip) {
    this.roundTrip = roundTrip;
  }

  /** A packet this far below one that is acknowledged is lost. */
  long packetThreshold() {
    return packets;
  }

  /** A packet this old is lost once any later one is acknowledged. */
  long timeThresholdMicros() {
    long roundTripMicros = Math.max(roundTrip.smoothedMicros(), roundTrip.latestMicros());
    long usualMicros = Math.max(roundTripMicros / 8, RoundTrip.TIMER_GRANULARITY_MICROS);
    return roundTripMicros + Math.max(usualMicros, extraMicros);
  }

  /** A packet that was declared lost has been acknowledged, this many packets behind. */
  void onFalseLoss(long packetsBehind, long sentMicros, long ackArrivalMicros) {
    long lateMicros = ackArrivalMicros - sentMicros - roundTrip.smoothedMicros();
    extraMicros =
        Math.min(Math.max(extraMicros, lateMicros * 5 / 4), roundTrip.probeTimeoutMicros());
    packets = Math.min(Math.max(packets, 2 * packetsBehind), MOST_PACKETS);
    lastSeenMicros = ackArrivalMicros;
  }

  /** Returns to RFC 9002's limits once no loss has proved false for a while. */
  void relax(long nowMicros) {
    if (nowMicros - lastSeenMicros > MEMORY_MICROS) {
      packets = FIRST_PACKETS;
      extraMicros = 0;
    }
  }
}
