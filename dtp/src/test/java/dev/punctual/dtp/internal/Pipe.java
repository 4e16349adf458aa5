package dev.punctual.dtp.internal;

import dev.punctual.dtp.FixedPath;
import dev.punctual.dtp.SchedulingPolicies;
import dev.punctual.dtp.internal.frame.BlockFrameHandler;
import dev.punctual.dtp.internal.frame.BlockFrameReader;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import dev.punctual.dtp.internal.frame.StreamFrames;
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
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A sender and a receiver, with the test deciding the fate of each packet between them. */
final class Pipe implements SenderEvents, ReceiverEvents, BlockFrameHandler {
  static final int MAX_BLOCK_BYTES = 100_000;
  static final int WINDOW_BYTES = 2 * MAX_BLOCK_BYTES;
  static final int WINDOW_BLOCKS = 64;
  static final int BUFFER_BYTES = 1_000_000;

  record Packet(long number, ByteBuffer bytes, SentFrames frames) {}

  final FixedPath path = new FixedPath();
  final SendCredit credit = new SendCredit(WINDOW_BYTES, MAX_BLOCK_BYTES, WINDOW_BLOCKS);
  final BlockSender sender =
      new BlockSender(
          new BlockSender.Settings(StreamIds.CLIENT, true, true, BUFFER_BYTES, 0),
          SchedulingPolicies.mostValueOnTime(),
          credit,
          path,
          this);
  final BlockReceiver receiver =
      new BlockReceiver(
          new BlockReceiver.Settings(
              StreamIds.SERVER, MAX_BLOCK_BYTES, WINDOW_BYTES, WINDOW_BLOCKS),
          this);

  final Map<Long, Integer> deliveredGoodBytes = new HashMap<>();
  final Map<Long, DropCause> dropped = new HashMap<>();
  final Map<Long, byte[]> received = new HashMap<>();
  final Map<Long, Long> receivedPriorities = new HashMap<>();
  final Map<Long, CancelCause> cancelled = new HashMap<>();
  boolean applicationTakesBlocks = true;
  long nowMicros;
  int dependents;
  int rebuiltBytes;

  private final Map<Purpose, Integer> sentBytes = new EnumMap<>(Purpose.class);
  private final BlockFrameReader reader = new BlockFrameReader();
  private final Random random = new Random(5);
  private long nextBlockId;
  private long nextPacketNumber;
  private long readingNumber;

  byte[] add(int sizeBytes, int priority, long deadlineMicros) {
    byte[] payload = new byte[sizeBytes];
    random.nextBytes(payload);
    sender.add(nextBlockId++, payload, sizeBytes, priority, deadlineMicros, dependents, nowMicros);
    return payload;
  }

  int sentBytes(Purpose purpose) {
    return sentBytes.getOrDefault(purpose, 0);
  }

  /** The next packet from either end, or null. */
  Packet nextPacket() {
    ByteBuffer out = ByteBuffer.allocate(path.packetRoomBytes);
    SentFrames frames = new SentFrames();
    sender.expire(nowMicros);
    receiver.write(out, frames);
    if (out.position() == 0) {
      sender.write(out, frames, nowMicros);
    }
    return out.position() == 0 ? null : new Packet(nextPacketNumber++, out.flip(), frames);
  }

  List<Packet> allPackets() {
    List<Packet> packets = new ArrayList<>();
    for (Packet packet = nextPacket(); packet != null; packet = nextPacket()) {
      packets.add(packet);
    }
    return packets;
  }

  void read(long number, ByteBuffer frames) throws ProtocolViolation {
    readingNumber = number;
    while (frames.hasRemaining()) {
      if (!reader.read((int) Varint.read(frames), frames, this)) {
        throw new AssertionError("unknown frame");
      }
    }
  }

  void deliver(Packet packet) throws ProtocolViolation {
    read(packet.number, packet.bytes.duplicate());
    sender.onAcked(packet.frames, nowMicros + path.oneWayMicros);
  }

  void lose(Packet packet) {
    sender.onLost(packet.frames);
    receiver.onLost(packet.frames);
  }

  void deliverAll() throws ProtocolViolation {
    for (Packet packet = nextPacket(); packet != null; packet = nextPacket()) {
      deliver(packet);
    }
  }

  @Override
  public void onDelivered(OutboundBlock block) {
    requireNoOutcome(block.id(), deliveredGoodBytes, dropped);
    deliveredGoodBytes.put(block.id(), block.goodBytes());
  }

  @Override
  public void onDropped(OutboundBlock block, DropCause cause) {
    requireNoOutcome(block.id(), deliveredGoodBytes, dropped);
    dropped.put(block.id(), cause);
  }

  @Override
  public void onReceived(InboundBlock block, byte[] data) {
    requireNoOutcome(block.id(), received, cancelled);
    received.put(block.id(), data);
    receivedPriorities.put(block.id(), block.priority());
    if (applicationTakesBlocks) {
      receiver.release(1, data.length);
    }
  }

  @Override
  public void onCancelled(InboundBlock block, CancelCause cause) {
    requireNoOutcome(block.id(), received, cancelled);
    cancelled.put(block.id(), cause);
    if (applicationTakesBlocks) {
      receiver.release(1, 0);
    }
  }

  @Override
  public void onBytesSent(Purpose purpose, int sizeBytes) {
    sentBytes.merge(purpose, sizeBytes, Integer::sum);
  }

  @Override
  public void onBytesAcked(int sizeBytes) {}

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
    receiver.onBlockInfo(info, readingNumber, nowMicros);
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
  public void onStopSending(long streamId, long errorCode) throws ProtocolViolation {
    sender.onStopSending(streamId);
  }

  @Override
  public void onMaxStreamData(long streamId, long limitBytes) throws ProtocolViolation {
    sender.onMaxStreamData(streamId, limitBytes);
  }

  @Override
  public void onStreamDataBlocked(long streamId, long limitBytes) throws ProtocolViolation {
    receiver.onStreamDataBlocked(streamId, limitBytes);
  }

  @Override
  public void onLimit(int type, long limit) {
    if (type == StreamFrames.MAX_DATA) {
      credit.onMaxData(limit);
    } else if (type == StreamFrames.MAX_STREAMS_UNI) {
      credit.onMaxStreams(limit);
    }
  }

  private static void requireNoOutcome(long id, Map<Long, ?> good, Map<Long, ?> bad) {
    if (good.containsKey(id) || bad.containsKey(id)) {
      throw new AssertionError("block " + id + " has two outcomes");
    }
  }
}
