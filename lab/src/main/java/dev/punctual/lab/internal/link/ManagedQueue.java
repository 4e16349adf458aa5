package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;
import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * CoDel on one queue, or fq_codel (RFC 8290): a queue for each flow, served in turn, with flows
 * that were idle first. Later packets decide a packet's fate, so it is settled as it leaves.
 */
final class ManagedQueue implements Bottleneck {
  private static final int QUANTUM_BYTES = 1514;

  private final LinkSpec spec;
  private final Capacity capacity;
  private final boolean perFlow;
  private final Link.Alarm alarm;
  private final Map<Object, Share> shares = new LinkedHashMap<>();
  private final ArrayDeque<Share> fresh = new ArrayDeque<>();
  private final ArrayDeque<Share> old = new ArrayDeque<>();
  private long queuedBytes;

  /** Where the last packet to leave ends in the capacity's running total, and when. */
  private double tailBytes;

  private long freeMicros;
  private long alarmMicros = -1;

  ManagedQueue(LinkSpec spec, Capacity capacity, boolean perFlow, Link.Alarm alarm) {
    this.spec = spec;
    this.capacity = capacity;
    this.perFlow = perFlow;
    this.alarm = alarm;
  }

  @Override
  public void offer(Transit packet, long nowMicros) {
    if (queuedBytes == 0 && freeMicros < nowMicros) {
      freeMicros = nowMicros;
      tailBytes = Math.max(tailBytes, capacity.bytesBeforeWaking(nowMicros));
    }
    double roomBytes = Math.max(packet.sizeBytes(), spec.roomBytes(nowMicros));
    if (!perFlow && queuedBytes + packet.sizeBytes() > roomBytes) {
      packet.drop(nowMicros);
      return;
    }
    Share share = shares.computeIfAbsent(perFlow ? packet.flow() : this, flow -> new Share());
    share.add(packet);
    while (queuedBytes > roomBytes) {
      dropFromLongest(nowMicros);
    }
    catchUp(nowMicros);
  }

  @Override
  public void catchUp(long nowMicros) {
    while (freeMicros <= nowMicros) {
      Transit packet = next(freeMicros);
      if (packet == null) {
        return;
      }
      send(packet);
    }
    if (queuedBytes > 0 && alarmMicros != freeMicros) {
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

  private @Nullable Transit next(long nowMicros) {
    while (!fresh.isEmpty() || !old.isEmpty()) {
      ArrayDeque<Share> round = fresh.isEmpty() ? old : fresh;
      Share share = round.element();
      if (share.creditBytes <= 0) {
        share.creditBytes += QUANTUM_BYTES;
        old.add(round.remove());
        continue;
      }
      Transit packet = share.poll(nowMicros);
      if (packet != null) {
        return packet;
      }
      // An emptied flow waits out a round, or it could stay ahead of the others for good.
      round.remove();
      share.inRound = round == fresh && !old.isEmpty() && old.add(share);
    }
    return null;
  }

  private void dropFromLongest(long nowMicros) {
    Codel longest = shares.values().iterator().next().queue;
    for (Share share : shares.values()) {
      longest = share.queue.bytes() > longest.bytes() ? share.queue : longest;
    }
    Transit packet = longest.removeOldest();
    queuedBytes -= packet.sizeBytes();
    packet.drop(nowMicros);
  }

  @Override
  public void forget(Object flow) {
    Share share = shares.remove(flow);
    while (share != null && share.queue.bytes() > 0) {
      queuedBytes -= share.queue.removeOldest().sizeBytes();
    }
  }

  /** A flow's queue and its place in the rounds. */
  private final class Share {
    final Codel queue = new Codel(spec.mtuBytes);
    int creditBytes;
    boolean inRound;

    void add(Transit packet) {
      queue.add(packet);
      queuedBytes += packet.sizeBytes();
      if (!inRound) {
        inRound = true;
        creditBytes = QUANTUM_BYTES;
        fresh.add(this);
      }
    }

    @Nullable Transit poll(long nowMicros) {
      long bytesBefore = queue.bytes();
      Transit packet = queue.poll(nowMicros);
      queuedBytes -= bytesBefore - queue.bytes();
      creditBytes -= packet == null ? 0 : packet.sizeBytes();
      return packet;
    }
  }
}
