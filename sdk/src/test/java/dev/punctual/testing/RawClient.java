package dev.punctual.testing;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.kwik.ClientHandshake;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.kwik.HandshakeSettings;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.packet.PacketNumbers;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.socket.Sockets;
import dev.punctual.internal.tls.ServerCheck;
import dev.punctual.internal.wire.QuicFrameType;
import dev.punctual.internal.wire.TransportParameters;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** A client that makes an honest handshake, and then sends whatever frames a test gives it. */
public final class RawClient implements AutoCloseable {
  private final DatagramSocket socket = new DatagramSocket(Loopback.ANY_PORT);
  private final ClientHandshake handshake;
  private final long deadlineMicros = Clock.nowMicros() + Await.PATIENCE.toNanos() / 1000;
  private PacketProtection protection;
  private byte[] serverId;
  private long nextPacketNumber;

  /** Prepares a handshake whose transport parameters are edited. */
  public RawClient(InetSocketAddress server, UnaryOperator<TransportParameters> edit)
      throws IOException {
    socket.connect(server);
    socket.setSoTimeout(20);
    socket.setReceiveBufferSize(1 << 20);
    handshake =
        ClientHandshake.prepare(
            new HandshakeSettings(Loopback.options().build()),
            "localhost",
            server,
            new ServerCheck((chain, host) -> {}, "localhost"),
            edit);
  }

  /** Variable-length integers, of which most frames are made. */
  public static byte[] varints(long... values) {
    ByteBuffer out = ByteBuffer.allocate(values.length * Varint.MAX_BYTES);
    for (long value : values) {
      Varint.write(out, value);
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Runs the handshake until the server sends its first 1-RTT packet. */
  public RawClient connect() throws Exception {
    handshake.start(this::sendDatagram, Clock.nowMicros());
    while (true) {
      byte[] datagram = receive();
      if (datagram == null) {
        handshake.probeIfDue(Clock.nowMicros());
      } else if (LongHeader.startsWith(datagram[0])) {
        handshake.receive(datagram, datagram.length, Clock.nowMicros(), Clock.nowMicros());
      } else {
        Established result = handshake.result();
        protection = new PacketProtection(result.sendKeys(), result.receiveKeys());
        serverId = result.peerId();
        return this;
      }
    }
  }

  /** Sends the parts as the frames of one packet. */
  public void send(byte[]... parts) {
    sendOn(protection.firstPath, serverId, nextPacketNumber++, parts);
  }

  /** The same on any path, from the same socket. */
  public void sendOn(PacketNumbers path, byte[] serverId, long packetNumber, byte[]... parts) {
    ByteBuffer packet =
        ByteBuffer.allocate(Sockets.MAX_DATAGRAM_BYTES)
            .position(PacketProtection.headerBytes(serverId));
    for (byte[] part : parts) {
      packet.put(part);
    }
    int sizeBytes =
        protection.seal(path, serverId, packetNumber, packet.array(), packet.position());
    sendDatagram(packet.position(0).limit(sizeBytes));
  }

  /** The frames of the next packet from the server that starts with this type of frame. */
  public ByteBuffer awaitPacket(int firstType) throws Exception {
    return awaitPacket(protection.firstPath, firstType);
  }

  /** The same on any path. */
  public ByteBuffer awaitPacket(PacketNumbers path, int firstType) throws Exception {
    ByteBuffer frames = ByteBuffer.allocate(1500);
    while (true) {
      byte[] datagram = receive();
      if (datagram != null
          && !LongHeader.startsWith(datagram[0])
          && protection.open(path, datagram, datagram.length, frames) != PacketProtection.REJECTED
          && Varint.read(frames.duplicate()) == firstType) {
        return frames;
      }
    }
  }

  /** The fields of the next frame of this type on the first path, which no other may contain. */
  public ByteBuffer awaitFrame(int type) throws Exception {
    byte[] wanted = varints(type);
    ByteBuffer frames = ByteBuffer.allocate(1500);
    while (true) {
      byte[] datagram = receive();
      if (datagram != null
          && !LongHeader.startsWith(datagram[0])
          && protection.open(datagram, datagram.length, frames) != PacketProtection.REJECTED) {
        for (int at = 0; at + wanted.length <= frames.limit(); at++) {
          if (frames.slice(at, wanted.length).equals(ByteBuffer.wrap(wanted))) {
            return frames.position(at + wanted.length);
          }
        }
      }
    }
  }

  public CloseFrame awaitClose() throws Exception {
    return CloseFrame.read(awaitPacket(QuicFrameType.TRANSPORT_CLOSE));
  }

  @Override
  public void close() {
    if (protection != null) {
      send(varints(QuicFrameType.APPLICATION_CLOSE, 0, 0));
    }
    socket.close();
  }

  private byte[] receive() throws IOException {
    if (Clock.nowMicros() > deadlineMicros) {
      throw new AssertionError("gave up waiting for the server");
    }
    DatagramPacket packet = new DatagramPacket(new byte[1500], 1500);
    try {
      socket.receive(packet);
      return Arrays.copyOf(packet.getData(), packet.getLength());
    } catch (SocketTimeoutException quiet) {
      return null;
    }
  }

  private void sendDatagram(ByteBuffer datagram) {
    byte[] bytes = new byte[datagram.remaining()];
    datagram.get(bytes);
    try {
      socket.send(new DatagramPacket(bytes, bytes.length));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
