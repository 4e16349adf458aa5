package dev.punctual.lab.internal.link;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * CoDel on one queue, or fq_codel (RFC 8290): a queue for each flow, served in turn, with flows
 * that were idle first.
 */
final class FlowQueues implements ActiveQueue {
  private static final int QUANTUM_BYTES = 1514;

  private final LinkSpec spec;
  private final boolean perFlow;
  private final Map<Object, Share> shares = new LinkedHashMap<>();
  private final ArrayDeque<Share> fresh = new ArrayDeque<>();
  private final ArrayDeque<Share> old = new ArrayDeque<>();
  private long queuedBytes;

  FlowQueues(LinkSpec spec, boolean perFlow) {
    this.spec = spec;
    this.perFlow = perFlow;
  }

  @Override
  public void add(Transit packet, double roomBytes, long nowMicros) {
    if (!perFlow && queuedBytes + packet.sizeBytes() > roomBytes) {
      packet.drop(nowMicros);
      return;
    }
    shares.computeIfAbsent(perFlow ? packet.flow() : this, flow -> new Share()).add(packet);
    while (queuedBytes > roomBytes) {
      dropFromLongest(nowMicros);
    }
  }

  @Override
  public boolean isEmpty() {
    return queuedBytes == 0;
  }

  @Override
  public @Nullable Transit poll(long nowMicros) {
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
    final Codel queue = new Codel(spec.mtuBytes, spec.marks);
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
