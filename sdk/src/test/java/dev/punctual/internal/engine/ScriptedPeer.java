package dev.punctual.internal.engine;

import dev.punctual.ConnectionOptions;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Agreement;
import dev.punctual.internal.wire.Bytes;
import dev.punctual.internal.wire.FrameReader;
import dev.punctual.internal.wire.Frames;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A server's engine in virtual time, whose client is played by a test, packet by packet. */
public final class ScriptedPeer extends RecordingListener implements Transport {
  public static final long START_MICROS = 5_000_000;
  public static final long START_UNIX_MICROS = 1_750_000_000_000_000L;
  static final long ROUND_TRIP_MICROS = 40_000;
  static final long BASIS_MICROS = START_MICROS - 1_000_000;
  static final byte[] PING = {1};

  /** Ack-eliciting, and no reason to hurry. */
  static final byte[] DATA = {1, 0};

  private static final int OVERHEAD_BYTES = 56;

  /** A packet that the engine sent. */
  public record Packet(long number, long sentMicros, int wireBytes, Frames frames, Ecn ecn) {}

  public final Engine engine;
  public final Agreement agreement;
  public long nowMicros = START_MICROS;
  final List<Packet> packets = new ArrayList<>();
  int wakeUps;

  // What the path is like after its next migration.
  boolean overTcp;
  long bitsPerSecond = 100_000_000;

  /** The field with which the next packets arrive. */
  Ecn arrivingEcn = Ecn.NOT_ECT;

  private final FrameReader reader;
  private long nextNumber;
  private long nextBlockId;

  /** Both ends offer just these extensions. */
  public ScriptedPeer(Extension... extensions) throws ProtocolViolation {
    this(parameters -> {}, extensions);
  }

  /**
   * Unless the change says otherwise, the peer takes only small packets, so none is probed, and
   * speaks version 02 of receive timestamps.
   */
  ScriptedPeer(Consumer<TransportParameters> change, Extension... extensions)
      throws ProtocolViolation {
    ConnectionOptions options =
        ConnectionOptions.builder().disable(Extension.values()).enable(extensions).build();

    TransportParameters parameters = Negotiation.offer(options).put(0x03, 1200).remove(0x1fed5311);
    change.accept(parameters);
    agreement = Negotiation.agree(options, false, parameters);
    reader = FrameReader.ofOwnPackets(agreement);
    Engine.Start start = new Engine.Start(START_MICROS, START_UNIX_MICROS, ROUND_TRIP_MICROS);
    engine =
        new ConnectionEngine(
            options,
            agreement,
            StreamContent.BLOCKS,
            start,
            this,
            this,
            () -> new OpenThrottle(bitsPerSecond));
  }

  /** Hands the engine the next packet, and lets it answer. */
  public void send(byte[]... frames) throws ProtocolViolation {
    send(nextNumber, frames);
  }

  void send(long number, byte[]... frames) throws ProtocolViolation {
    arrive(number, nowMicros, frames);
    pass(0);
  }

  /** Hands the engine a packet, as one of a batch that it has no chance to answer in. */
  void arrive(long number, long arrivalMicros, byte[]... frames) throws ProtocolViolation {
    nextNumber = Math.max(nextNumber, number + 1);
    engine
        .firstPath()
        .onPacket(
            number, ByteBuffer.wrap(Bytes.joined(frames)), arrivingEcn, arrivalMicros, nowMicros);
  }

  /** Has the engine send a block, and returns the last packet that it has sent a moment later. */
  public Packet submit(int sizeBytes, Delivery delivery) {
    engine.submit(nextBlockId++, new byte[sizeBytes], sizeBytes, delivery, nowMicros, nowMicros);
    pass(1_000);
    return last();
  }

  /** Lets time pass, waking the engine only when it asks. */
  public void pass(long micros) {
    long endMicros = nowMicros + micros;
    while (true) {
      if (!engine.sendNext(nowMicros)) {
        long wakeMicros = engine.nextWakeMicros(nowMicros);
        if (wakeMicros > endMicros) {
          nowMicros = endMicros;
          return;
        }
        nowMicros = wakeMicros;
        wakeUps++;
      }
    }
  }

  Packet last() {
    return packets.get(packets.size() - 1);
  }

  List<Packet> carrying(String frameName) {
    return packets.stream().filter(packet -> packet.frames().names().contains(frameName)).toList();
  }

  /** The first ACK in the latest packet that had any. */
  Frames.Ack lastAck() {
    List<Packet> acks = carrying("ACK");
    return acks.get(acks.size() - 1).frames().acks.get(0);
  }

  /** A plain ACK of one range. */
  public static byte[] ack(long smallest, long largest) {
    return Bytes.integers(0x02, largest, 0, 0, largest - smallest);
  }

  @Override
  public boolean isReliable() {
    return overTcp;
  }

  @Override
  public int overheadBytes() {
    return OVERHEAD_BYTES;
  }

  @Override
  public ByteBuffer startPacket(long packetNumber) {
    return ByteBuffer.allocate(1500 - OVERHEAD_BYTES);
  }

  @Override
  public void sendPacket(long packetNumber, ByteBuffer packet, Ecn ecn) {
    try {
      Frames frames = Frames.read(Bytes.written(out -> out.put(packet.duplicate().flip())), reader);
      packets.add(
          new Packet(packetNumber, nowMicros, OVERHEAD_BYTES + packet.position(), frames, ecn));
    } catch (ProtocolViolation violation) {
      throw new AssertionError("the engine sent a bad packet", violation);
    }
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {}
}
