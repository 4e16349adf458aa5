package dev.punctual.lab.internal.sim;

import dev.punctual.internal.engine.Transport;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.Traffic;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.function.BooleanSupplier;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Carries the packets of one engine's path over a link, in pooled buffers. */
final class Wire implements Transport {
  private static final int IPV4_AND_UDP_BYTES = 28;

  /** IPv4 and UDP, a short header with an 8-byte ID and a 3-byte number, and the AEAD tag. */
  private static final int OVERHEAD_BYTES = IPV4_AND_UDP_BYTES + 1 + 8 + 3 + 16;

  private static final int ETHERNET_BYTES = 1500;
  private static final int JUMBO_BYTES = IPV4_AND_UDP_BYTES + Negotiation.MAX_UDP_PAYLOAD_BYTES;

  interface Destination {
    void accept(ByteBuffer frames, long packetNumber, Ecn ecn);
  }

  final Link.Lane lane;
  @Nullable PacketFilter filter;
  Destination destination = (frames, packetNumber, ecn) -> {};
  BooleanSupplier isPadding = () -> false;
  LongUnaryOperator destinationResumeMicros = nowMicros -> nowMicros;
  long lastArrivalMicros;

  /** The packets whose fate the link has yet to tell. */
  int packetsInQueue;

  private final Timeline timeline;
  private final Timeline.Convoy arrivals;
  private final ArrayDeque<Packet> pool = new ArrayDeque<>();
  private final int maxPacketBytes;
  private final boolean carriesEcn;
  private Packet next;

  Wire(Timeline timeline, Link link, long delayMicros, Traffic traffic) {
    this.timeline = timeline;
    arrivals = timeline.new Convoy();
    lane = link.lane(delayMicros, traffic);
    maxPacketBytes = Math.max(ETHERNET_BYTES, Math.min(link.spec().mtuBytes(), JUMBO_BYTES));
    carriesEcn = link.spec().heedsEcn();
    next = new Packet();
  }

  @Override
  public int overheadBytes() {
    return OVERHEAD_BYTES;
  }

  @Override
  public int unfragmentedBytes() {
    return maxPacketBytes;
  }

  @Override
  public ByteBuffer startPacket(long packetNumber) {
    return next.frames.clear();
  }

  @Override
  public void sendPacket(long packetNumber, ByteBuffer packet, Ecn ecn) {
    int frameBytes = packet.position();
    boolean padding = isPadding.getAsBoolean();
    if (filter != null && !filter.passes(packetNumber, packet.duplicate().flip())) {
      return;
    }
    Packet sent = next;
    next = pool.isEmpty() ? new Packet() : pool.pop();
    sent.number = packetNumber;
    sent.frameBytes = frameBytes;
    packetsInQueue++;
    lane.send(
        OVERHEAD_BYTES + frameBytes,
        padding,
        carriesEcn ? ecn : Ecn.NOT_ECT,
        timeline.nowMicros(),
        sent);
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {
    // These frames manage keys, addresses and connection IDs, none of which is simulated.
  }

  private final class Packet implements Link.Fate, Runnable {
    final ByteBuffer frames = ByteBuffer.allocate(maxPacketBytes - OVERHEAD_BYTES);
    long number;
    int frameBytes;
    int copies;
    Ecn ecn = Ecn.NOT_ECT;

    @Override
    public void accept(long arrivalMicros, Ecn onArrival) {
      ecn = onArrival;
      packetsInQueue--;
      if (arrivalMicros == Link.LOST) {
        pool.push(this);
        return;
      }
      copies = lane.duplicates() ? 2 : 1;
      landAt(arrivalMicros);
    }

    private void landAt(long micros) {
      arrivals.at(micros, this);
      lastArrivalMicros = Math.max(lastArrivalMicros, micros);
    }

    @Override
    public void run() {
      long resumeMicros = destinationResumeMicros.applyAsLong(timeline.nowMicros());
      if (resumeMicros > timeline.nowMicros()) {
        landAt(resumeMicros);
        return;
      }
      for (int i = 0; i < copies; i++) {
        destination.accept(frames.clear().limit(frameBytes), number, ecn);
      }
      pool.push(this);
    }
  }
}
