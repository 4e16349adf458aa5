package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;

/**
 * Serves an {@link ActiveQueue}. Later packets decide a packet's fate, so it is settled as it
 * leaves.
 */
final class ManagedQueue implements Bottleneck {
  private final LinkSpec spec;
  private final Capacity capacity;
  private final ActiveQueue queue;
  private final Link.Alarm alarm;

  /** Where the last packet to leave ends in the capacity's running total, and when. */
  private double tailBytes;

  private long freeMicros;
  private long alarmMicros = -1;

  ManagedQueue(LinkSpec spec, Capacity capacity, ActiveQueue queue, Link.Alarm alarm) {
    this.spec = spec;
    this.capacity = capacity;
    this.queue = queue;
    this.alarm = alarm;
  }

  @Override
  public void offer(Transit packet, long nowMicros) {
    if (queue.isEmpty() && freeMicros < nowMicros) {
      freeMicros = nowMicros;
      tailBytes = Math.max(tailBytes, capacity.bytesBeforeWaking(nowMicros));
    }
    queue.add(packet, Math.max(packet.sizeBytes(), spec.roomBytes(nowMicros)), nowMicros);
    catchUp(nowMicros);
  }

  @Override
  public void catchUp(long nowMicros) {
    while (freeMicros <= nowMicros) {
      Transit packet = queue.poll(freeMicros);
      if (packet == null) {
        return;
      }
      send(packet);
    }
    if (!queue.isEmpty() && alarmMicros != freeMicros) {
      long dueMicros = freeMicros;
      alarmMicros = dueMicros;
      alarm.at(dueMicros, () -> catchUp(dueMicros));
    }
  }

  private void send(Transit packet) {
    long endMicros = capacity.microsToReach(tailBytes + packet.sizeBytes());
    if (endMicros == Micros.NEVER) {
      packet.drop(freeMicros);
      return;
    }
    long startMicros = Math.max(freeMicros, capacity.microsToPass(tailBytes));
    tailBytes += packet.sizeBytes();
    freeMicros = Math.max(freeMicros, endMicros);
    packet.depart(startMicros, freeMicros);
  }

  @Override
  public void forget(Object flow) {
    queue.forget(flow);
  }
}
