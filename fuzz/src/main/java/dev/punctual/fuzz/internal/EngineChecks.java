package dev.punctual.fuzz.internal;

import dev.punctual.CancelledBlock;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.engine.Transport;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** Stands on both sides of a fuzzed engine, and checks what must hold whatever its peer does. */
public final class EngineChecks implements Transport, EngineListener {
  private static final int OVERHEAD_BYTES = 56;

  private final ByteBuffer packet = ByteBuffer.allocate(1500 - OVERHEAD_BYTES);
  private final Set<Long> settled = new HashSet<>();
  private final Set<Long> reported = new HashSet<>();
  private long lastPacketNumber = -1;
  private int heldBlocks;
  private long heldBytes;

  public static void check(boolean holds, String fault) {
    if (!holds) {
      throw new IllegalStateException(fault);
    }
  }

  void checkOutcomes(long blocks) {
    check(settled.size() == blocks, "a block has no outcome");
  }

  void checkEstimate(NetworkEstimate estimate) {
    check(estimate.targetBitsPerSecond() > 0, "the target is not positive");
    check(estimate.lossFraction() >= 0 && estimate.lossFraction() <= 1, "the loss is no fraction");
    check(estimate.minRoundTrip().toNanos() > 0, "the round trip is not positive");
    check(!estimate.oneWayDelay().isNegative(), "the one-way delay is negative");
    check(!estimate.queueDelay().isNegative(), "the queue delay is negative");
  }

  void releaseCredit(Engine engine) {
    engine.release(heldBlocks, heldBytes);
    heldBlocks = 0;
    heldBytes = 0;
  }

  @Override
  public int overheadBytes() {
    return OVERHEAD_BYTES;
  }

  @Override
  public ByteBuffer startPacket(long packetNumber) {
    return packet.clear();
  }

  @Override
  public void sendPacket(long packetNumber, ByteBuffer frames, Ecn ecn) {
    check(frames.position() > 0, "a packet is empty");
    check(packetNumber > lastPacketNumber, "a packet number is used again");
    lastPacketNumber = packetNumber;
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {
    if (type == QuicFrameType.TRANSPORT_CLOSE || type == QuicFrameType.APPLICATION_CLOSE) {
      String message = CloseFrame.read(frame).received().message();
      check(message.chars().noneMatch(Character::isISOControl), "a reason can forge a log line");
    }
  }

  @Override
  public void onDelivered(DeliveredBlock block) {
    check(settled.add(block.id()), "a block has two outcomes");
    check(!block.latency().isNegative(), "a latency is negative");
  }

  @Override
  public void onDropped(DroppedBlock block) {
    check(settled.add(block.id()), "a block has two outcomes");
  }

  @Override
  public void onReceived(long blockId, byte[] data, Delivery delivery, long dueMicros) {
    report(blockId);
    heldBytes += data.length;
  }

  @Override
  public void onCancelled(CancelledBlock block) {
    report(block.id());
  }

  @Override
  public void onEstimate(NetworkEstimate estimate) {
    checkEstimate(estimate);
  }

  private void report(long blockId) {
    check(reported.add(blockId), "a block is reported twice");
    heldBlocks++;
  }
}
