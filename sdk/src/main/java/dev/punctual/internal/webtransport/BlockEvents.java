package dev.punctual.internal.webtransport;

import dev.punctual.CancelledBlock;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.report.Outcomes;

/** Passes the engine's reports on, with the streams' headers taken out of blocks and sizes. */
final class BlockEvents implements EngineListener {
  private final WebTransportStreams streams;
  private final OneWayStreams incoming;
  private final EngineListener listener;

  BlockEvents(WebTransportStreams streams, OneWayStreams incoming, EngineListener listener) {
    this.streams = streams;
    this.incoming = incoming;
    this.listener = listener;
  }

  @Override
  public void onDelivered(DeliveredBlock block) {
    listener.onDelivered(
        new Outcomes.Delivered(
            block.id(),
            withoutHeader(block.sizeBytes()),
            block.delivery(),
            block.latency(),
            withoutHeader(block.goodBytes())));
  }

  @Override
  public void onDropped(DroppedBlock block) {
    listener.onDropped(
        new Outcomes.Dropped(
            block.id(),
            withoutHeader(block.sizeBytes()),
            block.delivery(),
            withoutHeader(block.goodBytes()),
            block.reason()));
  }

  @Override
  public void onReceived(long blockId, byte[] data, Delivery delivery, long dueMicros) {
    incoming.onWhole(blockId, data, listener);
  }

  @Override
  public void onCancelled(CancelledBlock block) {
    incoming.onCancelled(block, listener);
  }

  @Override
  public void onEstimate(NetworkEstimate estimate) {
    streams.onEstimate(estimate);
    listener.onEstimate(estimate);
  }

  private int withoutHeader(int sizeBytes) {
    return Math.max(0, sizeBytes - streams.blockHeader().length);
  }
}
