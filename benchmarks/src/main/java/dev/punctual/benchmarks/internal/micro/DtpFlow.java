package dev.punctual.benchmarks.internal.micro;

import dev.punctual.dtp.SchedulingPolicies;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockFrameHandler;
import dev.punctual.dtp.internal.frame.BlockFrameReader;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.dtp.internal.receive.InboundBlock;
import dev.punctual.dtp.internal.receive.ReceiverEvents;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.dtp.internal.send.DropCause;
import dev.punctual.dtp.internal.send.OutboundBlock;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.dtp.internal.send.SenderEvents;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;

/** DTP's sender and receiver joined in virtual time, with nothing else that could allocate. */
public final class DtpFlow {
  private static final int BLOCK_BYTES = 16_000;

  /** The heap that a block takes at the receiver, with the header of its array. */
  public static final int BLOCK_ARRAY_BYTES = BLOCK_BYTES + 16;

  private static final int STEPS_PER_BLOCK = 20;
  private static final long DEADLINE_MICROS = 70_000;
  private static final int STEPS_PER_ROUND_TRIP =
      (int) (2 * SteadyPath.ONE_WAY_MICROS / SteadyPath.PACKET_MICROS);
  private static final int AMPLE_BLOCKS = 1 << 30;
  private static final long AMPLE_BYTES = 1L << 50;

  private final byte[] payload = new byte[BLOCK_BYTES];
  private final ByteBuffer packet = ByteBuffer.allocate(SteadyPath.PACKET_ROOM_BYTES);
  private final SentFrames[] inFlight = new SentFrames[STEPS_PER_ROUND_TRIP];
  private final boolean[] lost = new boolean[STEPS_PER_ROUND_TRIP];
  private final SplittableRandom random = new SplittableRandom(1);
  private final BlockFrameReader reader = new BlockFrameReader();
  private final Ends ends = new Ends();
  private final double lossFraction;
  private final BlockSender sender;
  private final BlockReceiver receiver;
  private long steps;
  private long nowMicros;
  private long packets;
  private long blocksReceived;
  private long blockArrays;
  private long rebuiltBytes;

  public DtpFlow(double lossFraction) {
    this.lossFraction = lossFraction;
    Arrays.setAll(inFlight, slot -> new SentFrames());
    sender =
        new BlockSender(
            new BlockSender.Settings(StreamIds.CLIENT, true, true, AMPLE_BYTES, 0),
            SchedulingPolicies.mostValueOnTime(),
            new SendCredit(AMPLE_BYTES, BLOCK_BYTES, AMPLE_BLOCKS),
            new SteadyPath(lossFraction),
            ends);
    receiver =
        new BlockReceiver(
            new BlockReceiver.Settings(StreamIds.SERVER, BLOCK_BYTES, AMPLE_BYTES, AMPLE_BLOCKS),
            ends);
  }

  /** Passes one packet's time: settles the packet of a round trip ago, and sends one if it can. */
  public void step() {
    nowMicros += SteadyPath.PACKET_MICROS;
    if (steps % STEPS_PER_BLOCK == 0) {
      sender.add(steps / STEPS_PER_BLOCK, payload, BLOCK_BYTES, 1, DEADLINE_MICROS, 0, nowMicros);
    }
    int slot = (int) (steps++ % STEPS_PER_ROUND_TRIP);
    if (lost[slot]) {
      sender.onLost(inFlight[slot]);
    } else {
      sender.onAcked(inFlight[slot], nowMicros - SteadyPath.ONE_WAY_MICROS);
    }
    inFlight[slot].clear();
    sender.expire(nowMicros);
    sender.write(packet.clear(), inFlight[slot], nowMicros);
    packets += packet.position() > 0 ? 1 : 0;
    lost[slot] = random.nextDouble() < lossFraction;
    if (!lost[slot]) {
      receive(packet.flip());
    }
  }

  public long packets() {
    return packets;
  }

  public long blocksReceived() {
    return blocksReceived;
  }

  public long rebuiltBytes() {
    return rebuiltBytes;
  }

  /** The size of the arrays that the receiver has made for blocks, whole or cancelled. */
  public long blockArrayBytes() {
    return blockArrays * BLOCK_ARRAY_BYTES;
  }

  private void receive(ByteBuffer frames) {
    try {
      while (frames.hasRemaining()) {
        if (!reader.read((int) Varint.read(frames), frames, ends)) {
          throw new IllegalStateException("the sender wrote a frame that is not DTP's");
        }
      }
    } catch (ProtocolViolation e) {
      throw new IllegalStateException(e);
    }
  }

  private final class Ends implements SenderEvents, ReceiverEvents, BlockFrameHandler {
    @Override
    public void onReceived(InboundBlock block, byte[] data) {
      blocksReceived++;
      blockArrays++;
    }

    @Override
    public void onCancelled(InboundBlock block, CancelCause cause) {
      blockArrays++;
    }

    @Override
    public void onBytesRebuilt(int sizeBytes) {
      rebuiltBytes += sizeBytes;
    }

    @Override
    public void onStream(long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin)
        throws ProtocolViolation {
      receiver.onStream(streamId, offset, data, lengthBytes, fin);
    }

    @Override
    public void onBlockInfo(BlockInfo info) throws ProtocolViolation {
      receiver.onBlockInfo(info, packets, nowMicros);
    }

    @Override
    public void onRepair(RepairHeader header, ByteBuffer symbol) throws ProtocolViolation {
      receiver.onRepair(header, symbol);
    }

    @Override
    public void onResetStream(long streamId, long errorCode, long finalSizeBytes)
        throws ProtocolViolation {
      receiver.onResetStream(streamId, finalSizeBytes);
    }

    @Override
    public void onStopSending(long streamId, long errorCode) {}

    @Override
    public void onMaxStreamData(long streamId, long limitBytes) {}

    @Override
    public void onStreamDataBlocked(long streamId, long limitBytes) {}

    @Override
    public void onLimit(int type, long limit) {}

    @Override
    public void onDelivered(OutboundBlock block) {}

    @Override
    public void onDropped(OutboundBlock block, DropCause cause) {}

    @Override
    public void onBytesSent(Purpose purpose, int sizeBytes) {}

    @Override
    public void onBytesAcked(int sizeBytes) {}
  }
}
