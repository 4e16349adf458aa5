package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.EnginePath;
import dev.punctual.internal.engine.Transport;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.InterfaceMtus;
import dev.punctual.internal.socket.Sockets;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * One path that is in use: its addresses and their validation, and the engine's transport on it.
 */
final class QuicPath implements Transport {
  private static final long LONGEST_GUESS_MICROS = 1_000_000;

  /** Ethernet's, less room for a TLS record. */
  private static final int TUNNEL_PACKET_BYTES = 1460;

  final PathSlot slot;
  final PathValidation validation;

  private final PathTable table;
  private final ConnectionSide side;
  private final PacketWriter writer;
  private @Nullable EnginePath engine;
  private @Nullable PathFrames frames;
  private InterfaceMtus mtus;

  QuicPath(PathTable table, PathSlot slot, FourTuple addresses) {
    this.table = table;
    this.slot = slot;
    side = table.side;
    validation = new PathValidation(addresses, table::randomLong);
    writer = new PacketWriter(table.outgoing, table.protection, slot, validation);
    mtus = InterfaceMtus.of(addresses);
  }

  /** The engine needs its transport first, so it comes later than the constructor. */
  void attach(EnginePath attached) {
    engine = attached;
    frames = new PathFrames(attached, side, writer, slot.ids, validation);
  }

  EnginePath engine() {
    return requireNonNull(engine);
  }

  PathFrames frames() {
    return requireNonNull(frames);
  }

  FourTuple addresses() {
    return validation.validated();
  }

  /** Whether it is validated and not abandoned. */
  boolean isOpen() {
    return !validation.isOpening() && !slot.abandoned;
  }

  /** This end has moved the path to another socket. */
  void migrate(FourTuple moved, long nowMicros) {
    validation.moveTo(moved);
    if (validation.isOpening()) {
      validation.reopen(nowMicros);
    }
    slot.ids.moveToSpare(writer.nextPacketNumber());
    onRouteChanged(nowMicros);
    engine().ping();
  }

  /** Sends the challenges and retires the IDs that are due. */
  void runTimers(long nowMicros) throws ProtocolViolation {
    slot.ids.retireIfDue(engine().largestAcknowledged(), engine().probeTimeoutMicros(), nowMicros);
    frames().challengeIfDue(nowMicros);
  }

  long timerMicros() {
    return Math.min(validation.nextChallengeMicros(), slot.ids.retireMicros());
  }

  void onResponse(long data, long nowMicros) {
    FourTuple before = addresses();
    boolean wasOpening = validation.isOpening();
    long tookMicros = nowMicros - validation.candidateSinceMicros();
    if (!validation.onResponse(data, nowMicros)) {
      return;
    }
    if (wasOpening) {
      mtus = InterfaceMtus.of(addresses());
      engine().setBackup(slot.isBackup());
      engine().onValidated(Math.min(tookMicros, LONGEST_GUESS_MICROS), nowMicros);
    } else if (addresses().tcp() != before.tcp()
        || !addresses().remote().getAddress().equals(before.remote().getAddress())) {
      onRouteChanged(
          nowMicros); // A new port alone is a NAT's doing, and leaves the path as it was.
    }
  }

  /** A packet with the frame, valid until the next is started. */
  ByteBuffer sealClose(CloseFrame frame) {
    frame.write(writer.start());
    // The number is not the engine's, since the engine may be what failed.
    return writer.seal(writer.nextPacketNumber());
  }

  @Override
  public boolean isReliable() {
    return addresses().tcp();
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
    // Through a tunnel any size passes, but a packet that fits one segment wastes none.
    return isReliable()
        ? Math.min(mtus.firstHopBytes(), TUNNEL_PACKET_BYTES)
        : mtus.firstHopBytes();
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
  public void sendPacket(long packetNumber, ByteBuffer packet, Ecn ecn) {
    if (table.muted) {
      return;
    }
    ByteBuffer datagram = writer.seal(packetNumber);
    FourTuple candidate = validation.candidate();
    if (candidate != null && validation.admits(datagram.remaining())) {
      side.send(datagram.duplicate(), candidate, ecn);
    }
    // The old address too, so that a copied packet from a false one diverts nothing.
    side.send(datagram, addresses(), ecn);
  }

  @Override
  public void onConnectionFrame(int type, ByteBuffer frame) {
    table.heldFrames.add(ByteBuffer.allocate(frame.remaining()).put(frame.duplicate()).flip());
  }

  @Override
  public void onAckOfUnknownPath(long pathId) throws ProtocolViolation {
    table.checkAllowed(pathId);
  }

  private void onRouteChanged(long nowMicros) {
    mtus = InterfaceMtus.of(addresses());
    engine().onMigrated(nowMicros);
  }
}
