package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;

/** A drop-tail queue. Its capacity is known ahead, so a packet's times are settled on entry. */
final class DropTail implements Bottleneck {
  private final LinkSpec spec;
  private final Capacity capacity;

  /** Where the last packet ends in the capacity's running total. */
  private double tailBytes;

  DropTail(LinkSpec spec, Capacity capacity) {
    this.spec = spec;
    this.capacity = capacity;
  }

  @Override
  public void offer(Transit packet, long nowMicros) {
    double queuedBytes = tailBytes - capacity.bytesBefore(nowMicros);
    double startBytes = queuedBytes > 0 ? tailBytes : capacity.bytesBeforeWaking(nowMicros);
    long endMicros = capacity.microsToReach(startBytes + packet.sizeBytes());
    boolean full = queuedBytes > 0 && queuedBytes + packet.sizeBytes() > spec.roomBytes(nowMicros);
    if (full || endMicros == Micros.NEVER) {
      packet.drop(nowMicros);
      return;
    }
    tailBytes = startBytes + packet.sizeBytes();
    packet.depart(
        Math.max(nowMicros, capacity.microsToPass(startBytes)), Math.max(nowMicros, endMicros));
  }
}
