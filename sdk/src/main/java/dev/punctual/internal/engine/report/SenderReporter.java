package dev.punctual.internal.engine.report;

import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock.Reason;
import dev.punctual.dtp.internal.send.DropCause;
import dev.punctual.dtp.internal.send.OutboundBlock;
import dev.punctual.dtp.internal.send.SenderEvents;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.path.RateControl;

/** Counts what becomes of this end's blocks, and reports it. */
public final class SenderReporter implements SenderEvents {
  private final EngineListener listener;
  private final Counters counters;
  private final RateControl rates;

  public SenderReporter(EngineListener listener, Counters counters, RateControl rates) {
    this.listener = listener;
    this.counters = counters;
    this.rates = rates;
  }

  @Override
  public void onDelivered(OutboundBlock block) {
    counters.addBlock(Counter.BLOCKS_DELIVERED, Counter.BYTES_DELIVERED, block.sizeBytes());
    if (block.lastArrivalMicros() > block.dueMicros()) {
      counters.addBlock(Counter.BLOCKS_LATE, Counter.BYTES_LATE, block.sizeBytes());
    }
    listener.onDelivered(
        new Outcomes.Delivered(
            block.id(),
            block.sizeBytes(),
            delivery(block),
            Outcomes.duration(block.lastArrivalMicros() - block.startMicros()),
            block.goodBytes()));
  }

  @Override
  public void onDropped(OutboundBlock block, DropCause cause) {
    counters.addBlock(Counter.BLOCKS_DROPPED, Counter.BYTES_DROPPED, block.sizeBytes());
    Reason reason =
        switch (cause) {
          case DEADLINE -> Reason.DEADLINE;
          case EVICTED -> Reason.EVICTED;
          case RETREATED -> Reason.RETREATED;
          case CANCELLED_BY_PEER -> Reason.CANCELLED_BY_PEER;
          case CONNECTION_CLOSED -> Reason.CONNECTION_CLOSED;
        };
    listener.onDropped(
        new Outcomes.Dropped(
            block.id(), block.sizeBytes(), delivery(block), block.goodBytes(), reason));
  }

  @Override
  public void onBytesSent(Purpose purpose, int sizeBytes) {
    switch (purpose) {
      case FIRST_SEND -> rates.onSourceBytes(sizeBytes);
      case RESEND -> counters.add(Counter.RESENT_BYTES, sizeBytes);
      case REPAIR -> counters.add(Counter.REPAIR_BYTES, sizeBytes);
    }
  }

  @Override
  public void onBytesAcked(int sizeBytes) {
    rates.onDeliveredBytes(sizeBytes);
  }

  private static Delivery delivery(OutboundBlock block) {
    return Deliveries.of(block.deadlineMicros(), block.priority())
        .withDependents(block.dependents());
  }
}
