package dev.punctual.dtp.internal;

import dev.punctual.dtp.internal.receive.InboundBlock;
import dev.punctual.dtp.internal.send.DropCause;
import dev.punctual.dtp.internal.send.OutboundBlock;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Two ends whose outcomes are recorded, with the test deciding the fate of each packet. */
final class Pipe extends BlockEnds {
  record Packet(long number, ByteBuffer bytes, SentFrames frames) {}

  final Map<Long, Integer> deliveredGoodBytes = new HashMap<>();
  final Map<Long, DropCause> dropped = new HashMap<>();
  final Map<Long, byte[]> received = new HashMap<>();
  final Map<Long, Long> receivedPriorities = new HashMap<>();
  final Map<Long, CancelCause> cancelled = new HashMap<>();
  int dependents;

  private final Map<Purpose, Integer> sentBytes = new EnumMap<>(Purpose.class);
  private final Random random = new Random(5);
  private long nextBlockId;
  private long nextPacketNumber;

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
    super.onReceived(block, data);
  }

  @Override
  public void onCancelled(InboundBlock block, CancelCause cause) {
    requireNoOutcome(block.id(), received, cancelled);
    cancelled.put(block.id(), cause);
    super.onCancelled(block, cause);
  }

  @Override
  public void onBytesSent(Purpose purpose, int sizeBytes) {
    sentBytes.merge(purpose, sizeBytes, Integer::sum);
  }

  private static void requireNoOutcome(long id, Map<Long, ?> good, Map<Long, ?> bad) {
    if (good.containsKey(id) || bad.containsKey(id)) {
      throw new AssertionError("block " + id + " has two outcomes");
    }
  }
}
