package dev.punctual.internal.engine.report;

import static dev.punctual.gcc.CongestionController.UNKNOWN_MICROS;

import dev.punctual.CancelledBlock.Reason;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.dtp.PendingBlock;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.receive.InboundBlock;
import dev.punctual.dtp.internal.receive.ReceiverEvents;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.path.PathSet;
import dev.punctual.internal.engine.path.PathState;
import java.util.Optional;
import java.util.OptionalInt;

/** Counts what becomes of the peer's blocks, and reports it with deadlines on our clock. */
public final class ReceiverReporter implements ReceiverEvents {
  /** Keeps a start time that is nonsense from overflowing a duration. */
  private static final long OLDEST_START_MICROS = 1L << 40;

  private final EngineListener listener;
  private final Counters counters;
  private final PathSet paths;

  public ReceiverReporter(EngineListener listener, Counters counters, PathSet paths) {
    this.listener = listener;
    this.counters = counters;
    this.paths = paths;
  }

  @Override
  public void onReceived(InboundBlock block, byte[] data) {
    counters.addBlock(Counter.BLOCKS_RECEIVED, Counter.BYTES_RECEIVED, data.length);
    Delivery delivery = delivery(block);
    long deadlineMicros = Deliveries.deadlineMicros(delivery);
    long dueMicros =
        deadlineMicros == BlockInfo.NO_DEADLINE
            ? PendingBlock.NEVER_MICROS
            : startMicros(block) + deadlineMicros;
    listener.onReceived(block.id(), data, delivery, dueMicros);
  }

  @Override
  public void onCancelled(InboundBlock block, CancelCause cause) {
    counters.add(Counter.BLOCKS_CANCELLED, 1);
    Reason reason =
        switch (cause) {
          case DROPPED_BY_SENDER -> Reason.DROPPED_BY_SENDER;
          case CANCELLED_HERE -> Reason.CANCELLED_HERE;
          case CONNECTION_CLOSED -> Reason.CONNECTION_CLOSED;
        };
    listener.onCancelled(
        new Outcomes.Cancelled(
            block.id(),
            block.sizeBytes() == InboundBlock.UNKNOWN_SIZE
                ? OptionalInt.empty()
                : OptionalInt.of(block.sizeBytes()),
            block.hasInfo() ? Optional.of(delivery(block)) : Optional.empty(),
            reason));
  }

  @Override
  public void onBytesRebuilt(int sizeBytes) {
    counters.add(Counter.REBUILT_BYTES, sizeBytes);
  }

  /**
   * Until the peer's clock is known, a block counts as having left as soon as it was handed over.
   */
  private long startMicros(InboundBlock block) {
    PathState path = paths.lead();
    long arrivalMicros = block.firstArrivalMicros();
    long startMicros =
        block.startUnixMicros() == BlockInfo.NO_START
            ? UNKNOWN_MICROS
            : path.arrivals.fromUnixMicros(block.startUnixMicros());
    if (startMicros == UNKNOWN_MICROS) {
      return arrivalMicros - path.roundTrip.minMicros() / 2;
    }
    return Math.max(arrivalMicros - OLDEST_START_MICROS, Math.min(startMicros, arrivalMicros));
  }

  private static Delivery delivery(InboundBlock block) {
    return Deliveries.of(block.deadlineMicros(), block.priority());
  }
}
