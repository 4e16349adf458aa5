package dev.punctual.internal.endpoint;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.internal.wire.QuicFrameType.APPLICATION_CLOSE;
import static dev.punctual.internal.wire.QuicFrameType.CRYPTO;
import static dev.punctual.internal.wire.QuicFrameType.HANDSHAKE_DONE;
import static dev.punctual.internal.wire.QuicFrameType.NEW_CONNECTION_ID;
import static dev.punctual.internal.wire.QuicFrameType.NEW_TOKEN;
import static dev.punctual.internal.wire.QuicFrameType.PATH_CHALLENGE;
import static dev.punctual.internal.wire.QuicFrameType.PATH_RESPONSE;
import static dev.punctual.internal.wire.QuicFrameType.PING;
import static dev.punctual.internal.wire.QuicFrameType.RETIRE_CONNECTION_ID;
import static dev.punctual.internal.wire.QuicFrameType.TRANSPORT_CLOSE;

import dev.punctual.CloseReason.Refusal;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.admission.FrameRation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.engine.Transport;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.qlog.QlogTrace;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.InterfaceMtus;
import dev.punctual.internal.socket.Sockets;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A connection's 1-RTT packets: the engine's transport, and the frames that are not the engine's.
 */
final class OneRttSpace implements Transport {
  private static final int PACKETS_PER_TURN = 16;
  private static final long IDLE_WAIT_MICROS = 1_000_000;
  private static final long IDLE_TICK_MICROS = 100_000;

  final EngineDriver driver;
  final @Nullable QlogTrace qlog;

  private final Endpoint endpoint;
  private final ConnectionSide side;
  private final Engine engine;
  private final PacketProtection protection;
  private final KeyUpdates keyUpdates;
  private final ConnectionIds ids;
  private final PathValidation path;
  private final PacketWriter writer;
  private final PathFrames pathFrames;
  private final FrameRation ration = new FrameRation();
  private final boolean client;
  private final boolean peerAllowsMigration;
  // They wait until the engine has finished their packet, since some call back into it.
  private final List<ByteBuffer> connectionFrames = new ArrayList<>(0);
  private InterfaceMtus mtus;
  private boolean confirmed;
  private boolean muted;

  OneRttSpace(
      Endpoint endpoint,
      ConnectionSide side,
      Established start,
      FourTuple first,
      Runnable service) {
    InetSocketAddress peer = first.remote();
    this.endpoint = endpoint;
    this.side = side;
    client = start.agreement().client();
    confirmed = !client;
    peerAllowsMigration = start.peerAllowsMigration();
    protection = new PacketProtection(start.sendKeys(), start.receiveKeys());
    keyUpdates = new KeyUpdates(protection, endpoint.settings.packetsPerKey());
    ids = new ConnectionIds(start, side, endpoint::randomBytes, this::sendReliably);
    path = new PathValidation(first, this::randomLong);
    mtus = InterfaceMtus.of(first);
    writer = new PacketWriter(endpoint.outgoing, protection, ids, path);
    driver =
        new EngineDriver(
            endpoint.runtime, start.agreement(), start.roundTripMicros(), this, peer, service);
    engine = driver.engine();
    pathFrames = new PathFrames(engine, side, writer, ids, path);
    byte[] serverId = client ? start.peerId() : start.localId();
    qlog =
        endpoint.qlog == null
            ? null
            : endpoint.qlog.trace(engine, start.agreement(), serverId, peer, Clock.nowMicros());
  }

  /** Queues the frames that follow a handshake. */
  void greet() throws ProtocolViolation {
    if (!client) {
      engine.sendReliably(new byte[] {HANDSHAKE_DONE});
    }
    ids.issueSpares();
  }

  /** Whether both ends know that the handshake is over. */
  boolean isConfirmed() {
    return confirmed;
  }

  boolean canMigrate() {
    return confirmed && peerAllowsMigration;
  }

  long keyUpdates() {
    return protection.keyUpdates();
  }

  /** This end has moved to another socket. */
  void onMigrated(FourTuple moved, long nowMicros) throws ProtocolViolation {
    path.moveTo(moved);
    ids.moveToSpare(writer.nextPacketNumber());
    onPathChanged(nowMicros);
    engine.sendReliably(new byte[] {PING});
  }

  void receive(byte[] packet, int sizeBytes, FourTuple from, long arrivalMicros)
      throws ProtocolViolation, ConnectionEnded {
    ByteBuffer frames = endpoint.incomingFrames;
    long packetNumber = protection.open(packet, sizeBytes, frames);
    if (packetNumber == PacketProtection.REJECTED) {
      if (ids.isStatelessReset(packet, sizeBytes)) {
        throw new ConnectionEnded(
            Ending.refused(
                Refusal.CONNECTION_FORGOTTEN,
                "the peer no longer knows the connection (stateless reset)"));
      }
      side.onUnreadable();
      return;
    }
    side.onHeard();
    long nowMicros = Clock.nowMicros();
    if (!driver.admitsPacket() || !ration.admits(arrivalMicros, nowMicros)) {
      return;
    }
    boolean newest = engine.onPacket(packetNumber, frames, arrivalMicros, nowMicros);
    if (!client) {
      ration.onPacket(engine.framesInLatestPacket(), sizeBytes, nowMicros);
      pathFrames.followPeer(from, packet, sizeBytes, newest, nowMicros);
    }
    if (!connectionFrames.isEmpty()) {
      processConnectionFrames(from, sizeBytes, nowMicros);
    }
  }

  /** Sends what is due, up to a turn's worth, and returns when there will be more. */
  long sendDue() throws ProtocolViolation {
    long nowMicros = Clock.nowMicros();
    keyUpdates.check(engine, confirmed, nowMicros);
    ids.retireIfDue(
        engine.firstPath().largestAcknowledged(), engine.probeTimeoutMicros(), nowMicros);
    pathFrames.challengeIfDue(nowMicros);
    for (int sent = 0; sent < PACKETS_PER_TURN; sent++) {
      if (!engine.sendNext(nowMicros)) {
        return nextWakeMicros(nowMicros);
      }
      nowMicros = Clock.nowMicros();
    }
    return nowMicros;
  }

  /** Sends nothing from now on, as a connection whose peer is gone must. */
  void mute() {
    muted = true;
  }

  /** The closing state, which keeps none of this space but its keys. */
  ClosingState closing(CloseFrame frame, List<ByteBuffer> handshakeCloses, Runnable onOver) {
    ByteBuffer sealed = sealClose(frame);
    ByteBuffer packet = ByteBuffer.allocate(sealed.remaining()).put(sealed);
    ConnectionSide out = side;
    FourTuple to = path.validated();
    Runnable send =
        () -> {
          out.send(packet.rewind(), to); // First, since only it can carry an application's reason.
          handshakeCloses.forEach(close -> out.send(close.rewind(), to));
        };
    return new ClosingState(endpoint, protection, engine.probeTimeoutMicros(), send, onOver);
  }

  @Override
  public int overheadBytes() {
    return writer.overheadBytes();
  }

  @Override
  public int ipAndUdpBytes() {
    return writer.ipAndUdpBytes();
  }

  @Override
  public int firstHopBytes() {
    return mtus.firstHopBytes();
  }

  @Override
  public int unfragmentedBytes() {
    return Math.min(mtus.neighbourBytes(), Sockets.MAX_DATAGRAM_BYTES);
  }

  @Override
  public ByteBuffer startPacket(long packetNumber) {
    return writer.start();
  }

  @Override
  public void sendPacket(long packetNumber, ByteBuffer packet) {
    if (muted) {
      return;
    }
    ByteBuffer datagram = writer.seal(packetNumber);
    FourTuple candidate = path.candidate();
    if (candidate != null && path.admits(datagram.remaining())) {
      side.send(datagram.duplicate(), candidate);
    }
    // The old address too, so that a copied packet from a false one diverts nothing.
    side.send(datagram, path.validated());
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) throws ProtocolViolation {
    if (!client && (type == HANDSHAKE_DONE || type == NEW_TOKEN || type == CRYPTO)) {
      throw new ProtocolViolation(
          PROTOCOL_VIOLATION, "a client must not send frame 0x" + Integer.toHexString(type));
    }
    // Session tickets and tokens serve later connections, which never use them.
    if (type != CRYPTO && type != NEW_TOKEN) {
      connectionFrames.add(ByteBuffer.allocate(frame.remaining()).put(frame.duplicate()).flip());
    }
  }

  /** Idle connections wake together, since waking costs more than a keep-alive does. */
  private long nextWakeMicros(long nowMicros) {
    long wakeMicros = Math.min(engine.nextWakeMicros(nowMicros), path.nextChallengeMicros());
    wakeMicros = Math.min(wakeMicros, ids.retireMicros());
    boolean idle = wakeMicros - nowMicros > IDLE_WAIT_MICROS && !driver.hasPendingBlocks();
    return idle && wakeMicros != Clock.NEVER
        ? (wakeMicros / IDLE_TICK_MICROS + 1) * IDLE_TICK_MICROS
        : wakeMicros;
  }

  private long randomLong() {
    return ByteBuffer.wrap(endpoint.randomBytes(Long.BYTES)).getLong();
  }

  private void sendReliably(byte[] frame) throws ProtocolViolation {
    engine.sendReliably(frame);
  }

  private void processConnectionFrames(FourTuple from, int packetBytes, long nowMicros)
      throws ProtocolViolation, ConnectionEnded {
    List<Long> challenges = new ArrayList<>();
    for (ByteBuffer frame : connectionFrames) {
      switch ((int) Varint.read(frame)) {
        case NEW_CONNECTION_ID -> ids.onNew(frame);
        case RETIRE_CONNECTION_ID -> ids.onRetire(frame);
        case PATH_CHALLENGE -> challenges.add(frame.getLong());
        case PATH_RESPONSE -> onPathResponse(frame.getLong(), nowMicros);
        case HANDSHAKE_DONE -> confirmed = true;
        case TRANSPORT_CLOSE, APPLICATION_CLOSE -> throw onPeerClose(frame.rewind());
        default -> throw new IllegalStateException("not a connection frame");
      }
    }
    connectionFrames.clear();
    if (!challenges.isEmpty()) {
      pathFrames.sendResponses(challenges, from, packetBytes, nowMicros);
    }
  }

  private ByteBuffer sealClose(CloseFrame frame) {
    frame.write(writer.start());
    // The number is not the engine's, since the engine may be what failed.
    return writer.seal(writer.nextPacketNumber());
  }

  /** Answers once, which lets the peer leave its closing state early. */
  private ConnectionEnded onPeerClose(ByteBuffer frame) {
    side.send(sealClose(CloseFrame.ANSWER), path.validated());
    return new ConnectionEnded(CloseFrame.read(frame).received());
  }

  private void onPathResponse(long data, long nowMicros) throws ProtocolViolation {
    InetSocketAddress before = path.validated().remote();
    if (path.onResponse(data, nowMicros)) {
      InetSocketAddress peer = path.validated().remote();
      driver.onPeerAddress(peer);
      // A new port alone is a NAT's doing, and leaves the path as it was.
      if (!peer.getAddress().equals(before.getAddress())) {
        onPathChanged(nowMicros);
      }
    }
  }

  private void onPathChanged(long nowMicros) {
    mtus = InterfaceMtus.of(path.validated());
    engine.firstPath().onMigrated(nowMicros);
  }
}
