package dev.punctual.internal.engine;

import dev.punctual.CancelledBlock;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Keeps what an engine reports of its blocks. */
public class RecordingListener implements EngineListener {
  /** A block that the engine received. */
  public record Received(long id, String hexData, Delivery delivery, long dueMicros) {}

  public final List<Received> received = new ArrayList<>();
  public final List<DeliveredBlock> delivered = new ArrayList<>();
  public final List<DroppedBlock> dropped = new ArrayList<>();
  public final List<CancelledBlock> cancelled = new ArrayList<>();

  @Override
  public void onDelivered(DeliveredBlock block) {
    delivered.add(block);
  }

  @Override
  public void onDropped(DroppedBlock block) {
    dropped.add(block);
  }

  @Override
  public void onReceived(long blockId, byte[] data, Delivery delivery, long dueMicros) {
    received.add(new Received(blockId, HexFormat.of().formatHex(data), delivery, dueMicros));
  }

  @Override
  public void onCancelled(CancelledBlock block) {
    cancelled.add(block);
  }

  @Override
  public void onEstimate(NetworkEstimate estimate) {}
}
