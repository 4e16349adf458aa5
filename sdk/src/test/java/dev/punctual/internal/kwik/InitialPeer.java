package dev.punctual.internal.kwik;

import dev.punctual.internal.packet.LongHeader;
import dev.punctual.testing.Await;
import dev.punctual.testing.Loopback;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.crypto.ConnectionSecrets;
import tech.kwik.core.frame.ConnectionCloseFrame;
import tech.kwik.core.frame.FrameProcessor;
import tech.kwik.core.frame.QuicFrame;
import tech.kwik.core.impl.Role;
import tech.kwik.core.impl.VersionHolder;
import tech.kwik.core.packet.InitialPacket;
import tech.kwik.core.packet.PacketMetaData;
import tech.kwik.core.packet.QuicPacket;

/** A test double on loopback that speaks only in Initial packets, with any bytes for frames. */
final class InitialPeer implements AutoCloseable {
  final byte[] ownId = randomId();
  byte[] otherId = randomId();
  byte[] token;

  private final DatagramSocket socket = new DatagramSocket(Loopback.ANY_PORT);
  private ConnectionSecrets secrets;
  private SocketAddress other;
  private long nextPacketNumber;

  InitialPeer() throws IOException {
    socket.setSoTimeout((int) Await.PATIENCE.toMillis());
  }

  InetSocketAddress address() {
    return (InetSocketAddress) socket.getLocalSocketAddress();
  }

  InitialPeer asClientOf(SocketAddress server) {
    other = server;
    useKeys(Role.Client, otherId);
    return this;
  }

  /** Waits for a client's first datagram, and returns its header. */
  LongHeader becomeServer() throws IOException {
    byte[] datagram = serveNextClient();
    return LongHeader.read(datagram, 0, datagram.length);
  }

  /** The same, but returns the datagram. */
  byte[] serveNextClient() throws IOException {
    byte[] datagram = receive();
    LongHeader header = LongHeader.read(datagram, 0, datagram.length);
    otherId = header.sourceId();
    useKeys(Role.Server, header.destinationId());
    return datagram;
  }

  /** Takes the ID and token of a Retry packet. */
  void follow(byte[] retry) {
    otherId = LongHeader.read(retry, 0, retry.length).sourceId();
    token = Arrays.copyOfRange(retry, 7 + ownId.length + otherId.length, retry.length - 16);
    useKeys(Role.Client, otherId);
  }

  byte[] packet(byte[] frames) throws Exception {
    QuicFrame raw =
        new QuicFrame() {
          @Override
          public int getFrameLength() {
            return frames.length;
          }

          @Override
          public void serialize(ByteBuffer out) {
            out.put(frames);
          }

          @Override
          public void accept(FrameProcessor processor, QuicPacket packet, PacketMetaData data) {}
        };
    InitialPacket packet = new InitialPacket(Handshake.VERSION, ownId, otherId, token, raw);
    packet.setPacketNumber(nextPacketNumber++);
    return packet.generatePacketBytes(secrets.getOwnAead(EncryptionLevel.Initial));
  }

  /** Sends packets in one datagram, with zeros after the last up to the least size allowed. */
  void sendFull(byte[]... packets) throws IOException {
    ByteBuffer datagram = ByteBuffer.allocate(LongHeader.MIN_FULL_DATAGRAM_BYTES);
    Arrays.stream(packets).forEach(datagram::put);
    send(datagram.array());
  }

  void send(byte[] datagram) throws IOException {
    socket.send(new DatagramPacket(datagram, datagram.length, other));
  }

  byte[] receive() throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[1500], 1500);
    socket.receive(packet);
    other = packet.getSocketAddress();
    return Arrays.copyOf(packet.getData(), packet.getLength());
  }

  /** The bytes that have come and not been received. */
  int drainBytes() throws IOException {
    socket.setSoTimeout(1);
    int bytes = 0;
    try {
      while (true) {
        bytes += receive().length;
      }
    } catch (SocketTimeoutException empty) {
      return bytes;
    }
  }

  /** The frames of the Initial packet that starts a datagram. */
  List<QuicFrame> open(byte[] datagram) throws Exception {
    InitialPacket packet = new InitialPacket(Handshake.VERSION);
    packet.parse(
        ByteBuffer.wrap(datagram),
        secrets.getPeerAead(EncryptionLevel.Initial),
        0,
        Handshake.SILENT,
        0);
    return packet.getFrames();
  }

  <T extends QuicFrame> T await(Class<T> type) throws Exception {
    while (true) {
      for (QuicFrame frame : open(receive())) {
        if (type.isInstance(frame)) {
          return type.cast(frame);
        }
      }
    }
  }

  ConnectionCloseFrame awaitClose() throws Exception {
    return await(ConnectionCloseFrame.class);
  }

  @Override
  public void close() {
    socket.close();
  }

  private void useKeys(Role role, byte[] clientsChoice) {
    secrets =
        new ConnectionSecrets(VersionHolder.with(Handshake.VERSION), role, null, Handshake.SILENT);
    secrets.computeInitialKeys(clientsChoice);
  }

  private static byte[] randomId() {
    return ByteBuffer.allocate(8).putLong(ThreadLocalRandom.current().nextLong()).array();
  }
}
