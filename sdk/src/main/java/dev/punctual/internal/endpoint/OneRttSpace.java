package dev.punctual.internal.endpoint;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.internal.wire.QuicFrameType.APPLICATION_CLOSE;
import static dev.punctual.internal.wire.QuicFrameType.CRYPTO;
import static dev.punctual.internal.wire.QuicFrameType.HANDSHAKE_DONE;
import static dev.punctual.internal.wire.QuicFrameType.NEW_TOKEN;
import static dev.punctual.internal.wire.QuicFrameType.PATH_CHALLENGE;
import static dev.punctual.internal.wire.QuicFrameType.PATH_RESPONSE;
import static dev.punctual.internal.wire.QuicFrameType.TRANSPORT_CLOSE;

import dev.punctual.CloseReason.Refusal;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.admission.FrameRation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.packet.PacketNumbers;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.qlog.QlogTrace;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A connection's 1-RTT packets: their keys, their paths, and the frames that are not the engine's.
 */
final class OneRttSpace {
  /** As many as the kernel segments in one call. */
  private static final int PACKETS_PER_TURN = 44;

  private static final long IDLE_WAIT_MICROS = 1_000_000;
  private static final long IDLE_TICK_MICROS = 100_000;

  final EngineDriver driver;
  final @Nullable QlogTrace qlog;

  private final Endpoint endpoint;
  private final ConnectionSide side;
  private final Engine engine;
  private final PacketProtection protection;
  private final KeyUpdates keyUpdates;
  private final PathTable paths;
  private final FrameRation ration = new FrameRation();
  private final boolean client;
  private final boolean peerAllowsMigration;
  private InetSocketAddress peer;
  private boolean confirmed;

  OneRttSpace(
      Endpoint endpoint, ConnectionSide side, Established start, FourTuple first, Timer turn) {
    peer = first.remote();
    this.endpoint = endpoint;
    this.side = side;
    client = start.agreement().client();
    confirmed = !client;
    peerAllowsMigration = start.peerAllowsMigration();
    paths = new PathTable(start, first, side, endpoint.outgoing, endpoint::randomBytes);
    protection = paths.protection;
    keyUpdates = new KeyUpdates(protection, endpoint.settings.packetsPerKey());

    driver =
        new EngineDriver(
            endpoint.runtime,
            start.agreement(),
            start.roundTripMicros(),
            paths.oldest(),
            peer,
            turn);
    engine = driver.engine();
    paths.attach(engine);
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
    paths.greet();
  }

  /** Whether both ends know that the handshake is over. */
  boolean isConfirmed() {
    return confirmed;
  }

  /** False if the server forbids other paths to the address of the handshake. */
  boolean peerAllowsMigration() {
    return peerAllowsMigration;
  }

  PathTable paths() {
    return paths;
  }

  long keyUpdates() {
    return protection.keyUpdates();
  }

  void receive(byte[] packet, int sizeBytes, FourTuple from, long arrivalMicros, Ecn ecn)
      throws ProtocolViolation, ConnectionEnded {
    ByteBuffer frames = endpoint.incomingFrames;
    PathSlot slot = paths.slotOf(packet, sizeBytes);
    long packetNumber =
        slot == null
            ? PacketProtection.REJECTED
            : protection.open(slot.numbers, packet, sizeBytes, frames);
    if (slot == null || packetNumber == PacketProtection.REJECTED) {
      if (paths.isStatelessReset(packet, sizeBytes)) {
        throw new ConnectionEnded(
            Ending.refused(
                Refusal.CONNECTION_FORGOTTEN,
                "the peer no longer knows the connection (stateless reset)"));
      }
      side.onUnreadable(from);
      return;
    }
    side.onHeard(from);
    long nowMicros = Clock.nowMicros();
    if (!driver.admitsPacket() || !ration.admits(arrivalMicros, nowMicros)) {
      return;
    }
    QuicPath path = paths.pathOf(slot, from, nowMicros);
    if (path == null) {
      return;
    }
    boolean newest = path.engine().onPacket(packetNumber, frames, ecn, arrivalMicros, nowMicros);
    if (!client) {
      ration.onPacket(engine.framesInLatestPacket(), sizeBytes, nowMicros);
      path.frames().followPeer(from, packet, sizeBytes, newest, nowMicros);
    }
    if (!paths.heldFrames.isEmpty()) {
      processConnectionFrames(path, from, sizeBytes, nowMicros);
    }
  }

  /** Sends what is due, up to a turn's worth, and returns when there will be more. */
  long sendDue() throws ProtocolViolation, ConnectionEnded {
    long nowMicros = Clock.nowMicros();
    keyUpdates.check(engine, paths, confirmed, nowMicros);
    long sideMicros = side.onTurn(this, nowMicros);
    long pathsMicros = paths.runTimers(nowMicros);
    if (paths.isMultipath()) {
      followOldestPath();
    }
    for (int sent = 0; sent < PACKETS_PER_TURN; sent++) {
      if (!engine.sendNext(nowMicros)) {
        return nextWakeMicros(Math.min(sideMicros, pathsMicros), nowMicros);
      }
      nowMicros = Clock.nowMicros();
    }
    return nowMicros;
  }

  /** Sends nothing from now on, as a connection whose peer is gone must. */
  void mute() {
    paths.muted = true;
  }

  /** The closing state, which keeps none of this space but its keys. */
  ClosingState closing(CloseFrame frame, List<ByteBuffer> handshakeCloses, Runnable onOver) {
    Map<FourTuple, ByteBuffer> packets = new LinkedHashMap<>();
    List<PacketNumbers> numbers = new ArrayList<>();
    for (QuicPath path : pathsForClose()) {
      ByteBuffer sealed = path.sealClose(frame);
      packets.put(path.addresses(), ByteBuffer.allocate(sealed.remaining()).put(sealed));
      numbers.add(path.slot.numbers);
    }
    ConnectionSide out = side;
    FourTuple to = paths.oldest().addresses();
    Runnable send =
        () -> {
          // These first, since only they can carry an application's reason.
          packets.forEach((addresses, packet) -> out.send(packet.rewind(), addresses));
          handshakeCloses.forEach(close -> out.send(close.rewind(), to));
        };
    return new ClosingState(
        endpoint, protection, numbers, engine.probeTimeoutMicros(), send, onOver);
  }

  /** Idle connections wake together, since waking costs more than a keep-alive does. */
  private long nextWakeMicros(long othersMicros, long nowMicros) {
    long wakeMicros = Math.min(engine.nextWakeMicros(nowMicros), othersMicros);
    boolean idle = wakeMicros - nowMicros > IDLE_WAIT_MICROS && !driver.hasPendingBlocks();
    return idle && wakeMicros != Clock.NEVER
        ? (wakeMicros / IDLE_TICK_MICROS + 1) * IDLE_TICK_MICROS
        : wakeMicros;
  }

  private void processConnectionFrames(
      QuicPath path, FourTuple from, int packetBytes, long nowMicros)
      throws ProtocolViolation, ConnectionEnded {
    List<Long> challenges = new ArrayList<>();
    for (ByteBuffer frame : paths.heldFrames) {
      int type = (int) Varint.read(frame);
      if (!client && (type == HANDSHAKE_DONE || type == NEW_TOKEN || type == CRYPTO)) {
        throw new ProtocolViolation(
            PROTOCOL_VIOLATION, "a client must not send frame 0x" + Integer.toHexString(type));
      }
      switch (type) {
        case CRYPTO, NEW_TOKEN -> {} // They serve later connections, which never use them.
        case PATH_CHALLENGE -> challenges.add(frame.getLong());
        case PATH_RESPONSE -> onResponse(frame.getLong(), nowMicros);
        case HANDSHAKE_DONE -> confirmed = true;
        case TRANSPORT_CLOSE, APPLICATION_CLOSE -> throw onPeerClose(path, frame.rewind());
        default -> paths.onFrame(type, frame, nowMicros);
      }
    }
    paths.heldFrames.clear();
    if (!challenges.isEmpty() && !path.slot.abandoned) {
      path.frames().sendResponses(challenges, from, packetBytes, nowMicros);
    }
    followOldestPath();
  }

  /** A response validates the path that its challenge took, whichever it comes back by. */
  private void onResponse(long data, long nowMicros) {
    for (QuicPath path : paths.live()) {
      path.onResponse(data, nowMicros);
    }
  }

  private void followOldestPath() {
    InetSocketAddress latest = paths.oldest().addresses().remote();
    if (!latest.equals(peer)) {
      peer = latest;
      driver.onPeerAddress(latest);
    }
  }

  /** Every open path, since any of them may be the only one that works. */
  private List<QuicPath> pathsForClose() {
    List<QuicPath> open = new ArrayList<>(paths.live());
    open.removeIf(path -> !path.isOpen());
    return open.isEmpty() ? List.of(paths.oldest()) : open;
  }

  /** Answers once, which lets the peer leave its closing state early. */
  private ConnectionEnded onPeerClose(QuicPath from, ByteBuffer frame) {
    QuicPath path = from.isOpen() ? from : paths.oldest();
    side.send(path.sealClose(CloseFrame.ANSWER), path.addresses());
    return new ConnectionEnded(CloseFrame.read(frame).received());
  }
}
