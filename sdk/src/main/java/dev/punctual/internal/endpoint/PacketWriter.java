package dev.punctual.internal.endpoint;

import dev.punctual.internal.packet.PacketNumbers;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.socket.Sockets;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Builds one path's 1-RTT packets in the loop's one outgoing buffer. */
@SuppressWarnings("ByteBufferBackingArray") // The buffer is a whole array.
final class PacketWriter {
  private static final int IPV4_AND_UDP_BYTES = 28;
  private static final int IPV6_AND_UDP_BYTES = 48;

  /** What TCP with timestamps and a WebSocket frame take more than UDP. */
  private static final int TUNNEL_BYTES = 32;

  private final ByteBuffer buffer;
  private final PacketProtection protection;
  private final PacketNumbers numbers;
  private final ConnectionIds ids;
  private final PathValidation path;

  PacketWriter(ByteBuffer buffer, PacketProtection protection, PathSlot slot, PathValidation path) {
    this.buffer = buffer;
    this.protection = protection;
    numbers = slot.numbers;
    ids = slot.ids;
    this.path = path;
  }

  int overheadBytes() {
    return ipAndUdpBytes()
        + PacketProtection.headerBytes(ids.peerId())
        + PacketProtection.TAG_BYTES;
  }

  /** The number of the next packet to be sealed, at the least. */
  long nextPacketNumber() {
    return numbers.largestSealed() + 1;
  }

  /** The buffer, positioned for the first frame. */
  ByteBuffer start() {
    return buffer
        .limit(Sockets.MAX_DATAGRAM_BYTES - ipAndUdpBytes() - PacketProtection.TAG_BYTES)
        .position(PacketProtection.headerBytes(ids.peerId()));
  }

  /** Adds PADDING frames until the sealed packet will be of this size. */
  void padTo(int datagramBytes) {
    int end = Math.max(buffer.position(), datagramBytes - PacketProtection.TAG_BYTES);
    Arrays.fill(buffer.array(), buffer.position(), end, (byte) 0);
    buffer.position(end);
  }

  /** Protects what was written since {@link #start}, and returns the datagram. */
  ByteBuffer seal(long packetNumber) {
    int sizeBytes =
        protection.seal(numbers, ids.peerId(), packetNumber, buffer.array(), buffer.position());
    return buffer.limit(sizeBytes).position(0);
  }

  int ipAndUdpBytes() {
    InetSocketAddress peer = path.validated().remote();
    return (peer.getAddress() instanceof Inet4Address ? IPV4_AND_UDP_BYTES : IPV6_AND_UDP_BYTES)
        + (path.validated().tcp() ? TUNNEL_BYTES : 0);
  }
}
