package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;

/**
 * A bucket that starts full and fills at the capacity, in front of a faster line. A packet that
 * finds too few tokens waits for them, as in Linux's {@code tbf}; a policer drops it.
 */
final class TokenBucket implements Bottleneck {
  private final LinkSpec spec;
  private final Capacity capacity;
  private final boolean polices;

  /** Where the tokens spent so far end in the capacity's running total. */
  private double spentBytes = Double.NEGATIVE_INFINITY;

  private double lineFreeMicros;

  TokenBucket(LinkSpec spec, Capacity capacity, boolean polices) {
    this.spec = spec;
    this.capacity = capacity;
    this.polices = polices;
  }

  @Override
  public void offer(Transit packet, long nowMicros) {
    double earnedBytes = capacity.bytesBefore(nowMicros);
    double startBytes = Math.max(spentBytes, earnedBytes - spec.burstBytes);
    double endBytes = startBytes + packet.sizeBytes();
    long paidMicros = nowMicros;
    if (endBytes > earnedBytes) {
      paidMicros = Math.max(nowMicros, capacity.microsToReach(endBytes));
      boolean full = startBytes > earnedBytes && endBytes - earnedBytes > spec.roomBytes(nowMicros);
      if (polices || full || paidMicros == Micros.NEVER) {
        packet.drop(nowMicros);
        return;
      }
    }
    spentBytes = endBytes;
    double startMicros = Math.max((double) paidMicros, lineFreeMicros);
    lineFreeMicros = startMicros + packet.sizeBytes() * 8e6 / spec.lineBitsPerSecond;
    packet.depart(Math.round(startMicros), Math.round(lineFreeMicros));
  }
}
