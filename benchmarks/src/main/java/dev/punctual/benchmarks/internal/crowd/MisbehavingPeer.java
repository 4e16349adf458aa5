package dev.punctual.benchmarks.internal.crowd;

import static dev.punctual.benchmarks.internal.crowd.Misbehaviour.varints;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.kwik.ClientHandshake;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.kwik.HandshakeSettings;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.tls.ServerCheck;
import dev.punctual.internal.wire.QuicFrameType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import org.jspecify.annotations.Nullable;

/** One peer of a {@link Crowd}. It connects again whenever the server closes or ignores it. */
final class MisbehavingPeer implements AutoCloseable {
  private static final int FULL_PACKET_BYTES = 1_380;
  private static final int ACK = 0x02;
  private static final long STALL_MICROS = 500_000;
  private static final long PATIENCE_MICROS = 10_000_000;

  private final Misbehaviour behaviour;
  private final InetSocketAddress server;
  private final HandshakeSettings settings;
  private final DatagramChannel socket;
  private final ByteBuffer datagram = ByteBuffer.allocate(9_000);
  private final ByteBuffer frames = ByteBuffer.allocate(9_000);
  private @Nullable ClientHandshake handshake;
  private @Nullable PacketProtection protection;
  private byte[] serverId = {};
  private long restartMicros;
  private long largestReceived;
  private long step;
  private long sentBytes;

  MisbehavingPeer(Misbehaviour behaviour, InetSocketAddress server, HandshakeSettings settings)
      throws IOException {
    this.behaviour = behaviour;
    this.server = server;
    this.settings = settings;
    socket = DatagramChannel.open().connect(server);
    socket.configureBlocking(false);
  }

  long sentBytes() {
    return sentBytes;
  }

  /** Reads what has come, and sends one packet. */
  void takeTurn() throws IOException {
    long nowMicros = Clock.nowMicros();
    try {
      while (socket.read(datagram.clear()) > 0) {
        receive(datagram.array(), datagram.position(), nowMicros);
      }
    } catch (ConnectionEnded | ProtocolViolation over) {
      restartMicros = nowMicros;
    }
    if (nowMicros >= restartMicros) {
      connect(nowMicros);
    } else if (protection != null) {
      misbehave(protection);
    } else if (handshake != null) {
      handshake.probeIfDue(nowMicros);
    }
  }

  @Override
  public void close() throws IOException {
    if (protection != null) {
      varints(startPacket(), QuicFrameType.APPLICATION_CLOSE, 0, 0);
      sendPacket(protection);
    }
    socket.close();
  }

  private void connect(long nowMicros) throws IOException {
    protection = null;
    largestReceived = -1;
    step = 0;
    restartMicros = nowMicros + (behaviour == Misbehaviour.STALL ? STALL_MICROS : PATIENCE_MICROS);
    ServerCheck anyServer = new ServerCheck((chain, host) -> {}, "localhost");
    handshake = ClientHandshake.prepare(settings, "localhost", server, anyServer);
    handshake.start(this::send, nowMicros);
  }

  private void receive(byte[] bytes, int sizeBytes, long nowMicros)
      throws ConnectionEnded, ProtocolViolation {
    if (handshake == null) {
      return;
    }
    if (LongHeader.startsWith(bytes[0])) {
      LongHeader header = LongHeader.read(bytes, 0, sizeBytes);
      if (behaviour != Misbehaviour.STALL
          || (header != null && header.type() == LongHeader.Type.RETRY)) {
        handshake.receive(bytes, sizeBytes, nowMicros, nowMicros);
      }
      return;
    }
    Established keys = handshake.result();
    if (protection == null && keys != null) {
      protection = new PacketProtection(keys.sendKeys(), keys.receiveKeys());
      serverId = keys.peerId();
    }
    long number =
        protection == null ? PacketProtection.REJECTED : protection.open(bytes, sizeBytes, frames);
    if (number != PacketProtection.REJECTED) {
      largestReceived = Math.max(largestReceived, number);
      restartMicros = nowMicros + PATIENCE_MICROS;
      if (frames.get(0) == QuicFrameType.TRANSPORT_CLOSE) {
        handshake = null;
        restartMicros = nowMicros;
      }
    }
  }

  private void misbehave(PacketProtection keys) {
    ByteBuffer out = startPacket();
    if (behaviour != Misbehaviour.DEAF && largestReceived >= 0) {
      varints(out, ACK, largestReceived, 0, 0, largestReceived);
    }
    while (out.position() < FULL_PACKET_BYTES) {
      behaviour.write(step++, out);
    }
    sendPacket(keys);
  }

  private ByteBuffer startPacket() {
    return datagram.clear().position(PacketProtection.headerBytes(serverId));
  }

  private void sendPacket(PacketProtection keys) {
    int sizeBytes =
        keys.seal(
            serverId, keys.firstPath.largestSealed() + 1, datagram.array(), datagram.position());
    send(datagram.position(0).limit(sizeBytes));
  }

  private void send(ByteBuffer bytes) {
    try {
      sentBytes += socket.write(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
