package dev.punctual.internal.endpoint;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.CONNECTION_ID_LIMIT_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;
import static dev.punctual.internal.wire.QuicFrameType.NEW_CONNECTION_ID;
import static dev.punctual.internal.wire.QuicFrameType.PATH_NEW_CONNECTION_ID;
import static dev.punctual.internal.wire.QuicFrameType.PATH_RETIRE_CONNECTION_ID;
import static dev.punctual.internal.wire.QuicFrameType.RETIRE_CONNECTION_ID;
import static java.util.Objects.requireNonNull;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.kwik.Established;
import dev.punctual.internal.kwik.PreferredAddress;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.PacketProtection;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Both ends' connection IDs for one path, after the handshake (RFC 9000, section 5.1). kwik's
 * registry never forgets an ID, and gives reset tokens that a restarted server could not repeat.
 */
final class ConnectionIds {
  static final int RESET_TOKEN_BYTES = 16;

  private static final int FIRST_PATH_IDS = 4;
  private static final int FURTHER_PATH_IDS = 2;
  private static final int RETIRE_PROBE_TIMEOUTS = 3;
  private static final int LONGEST_FRAME_BYTES = 64;

  /** Sends a frame until it is acknowledged. */
  interface Frames {
    void sendReliably(byte[] frame) throws ProtocolViolation;
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record PeerId(long sequence, byte[] id, byte @Nullable [] resetToken) {}

  private final long pathId;
  private final ConnectionSide side;
  private final IntFunction<byte[]> randomBytes;
  private final Frames frames;
  private final long localIdsWanted;
  private final Map<Long, byte[]> localIds = new HashMap<>();
  private final TreeMap<Long, PeerId> peerIds = new TreeMap<>();
  private final TreeSet<Long> leftBehind = new TreeSet<>();
  private byte @Nullable [] localIdInUse;
  private long nextLocalSequence;
  private byte @Nullable [] firstOffer;
  // Always the lowest of peerIds, so every lower sequence number is left behind or retired.
  private @Nullable PeerId current;
  private long firstPacketSinceMove;
  private long retireMicros = Clock.NEVER;

  ConnectionIds(
      long pathId,
      Established start,
      ConnectionSide side,
      IntFunction<byte[]> randomBytes,
      Frames frames) {
    this.pathId = pathId;
    this.side = side;
    this.randomBytes = randomBytes;
    this.frames = frames;
    localIdsWanted = Math.min(pathId == 0 ? FIRST_PATH_IDS : FURTHER_PATH_IDS, start.peerIdLimit());
    if (pathId == 0) {
      takeFromHandshake(start);
    }
  }

  private void takeFromHandshake(Established start) {
    localIds.put(nextLocalSequence++, start.localId());
    localIdInUse = start.localId().clone();
    current = new PeerId(0, start.peerId(), start.peerResetToken());
    peerIds.put(0L, current);
    PreferredAddress preferred = start.preferredAddress();
    if (preferred != null) {
      peerIds.put(1L, new PeerId(1, preferred.connectionId(), preferred.resetToken()));
    }
  }

  boolean hasPeerId() {
    return current != null;
  }

  /** The ID that packets to the peer carry. */
  byte[] peerId() {
    return current().id();
  }

  /** The frame that gave the peer the first of these IDs, once there is one. */
  byte @Nullable [] firstOffer() {
    return firstOffer;
  }

  long nextLocalSequence() {
    return nextLocalSequence;
  }

  /** Whether a short-header packet carries one of our IDs for this path. */
  boolean isCarriedBy(byte[] packet) {
    for (byte[] id : localIds.values()) {
      if (carries(packet, id)) {
        return true;
      }
    }
    return false;
  }

  /** Returns true if the peer's newest packet carries another of our IDs than the one before. */
  boolean onNewestPacket(byte[] packet) {
    byte[] before = localIdInUse;
    if (before != null && carries(packet, before)) {
      return false;
    }
    localIdInUse = Arrays.copyOfRange(packet, 1, 1 + PacketProtection.LOCAL_ID_BYTES);
    return before != null;
  }

  /** Gives the peer spare IDs, for when it moves. */
  void issueSpares() throws ProtocolViolation {
    while (localIds.size() < localIdsWanted) {
      byte[] id = randomBytes.apply(PacketProtection.LOCAL_ID_BYTES);
      ByteBuffer frame = startFrame(NEW_CONNECTION_ID, PATH_NEW_CONNECTION_ID, nextLocalSequence);
      byte[] resetToken = side.addRoute(id);
      frame.put((byte) 0).put((byte) id.length).put(id).put(resetToken);
      localIds.put(nextLocalSequence++, id);
      byte[] sent = send(frame);
      firstOffer = firstOffer == null ? sent : firstOffer;
    }
  }

  /** Packets with our IDs no longer lead to the connection. */
  void withdraw() {
    localIds.values().forEach(side::removeRoute);
  }

  /** Takes a RETIRE_CONNECTION_ID frame of either form, positioned at its sequence number. */
  void onRetire(ByteBuffer frame) throws ProtocolViolation {
    long sequence = Varint.read(frame);
    if (sequence >= nextLocalSequence) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "a retired connection ID was never issued");
    }
    byte[] id = localIds.remove(sequence);
    if (id != null) {
      side.removeRoute(id);
      issueSpares();
    }
  }

  /** Takes a NEW_CONNECTION_ID frame whose encoding is checked, likewise. */
  void onNew(ByteBuffer frame) throws ProtocolViolation {
    long sequence = Varint.read(frame);
    long retirePriorTo = Varint.read(frame);
    byte[] id = new byte[frame.get() & 0xff];
    byte[] resetToken = new byte[RESET_TOKEN_BYTES];
    frame.get(id).get(resetToken);
    if (current == null) {
      current = new PeerId(sequence, id, resetToken);
    }
    PeerId known = peerIds.get(sequence);
    if (current().id().length == 0 || (known != null && !Arrays.equals(known.id(), id))) {
      throw new ProtocolViolation(
          PROTOCOL_VIOLATION, "NEW_CONNECTION_ID contradicts an earlier ID");
    }
    if (sequence < current().sequence()) {
      if (!leftBehind.contains(sequence)) {
        send(startFrame(RETIRE_CONNECTION_ID, PATH_RETIRE_CONNECTION_ID, sequence));
      }
    } else {
      peerIds.putIfAbsent(sequence, new PeerId(sequence, id, resetToken));
    }
    while (current().sequence() < retirePriorTo) {
      leaveCurrent();
    }
    retireBelow(retirePriorTo);
    if (peerIds.size() + leftBehind.size() > Established.MAX_PEER_IDS) {
      throw new ProtocolViolation(CONNECTION_ID_LIMIT_ERROR, "too many connection IDs");
    }
  }

  /** Moves on to a spare ID if there is one, so that no observer can link two paths. */
  void moveToSpare(long nextPacketNumber) {
    if (peerIds.size() > 1) {
      leaveCurrent();
    }
    firstPacketSinceMove = nextPacketNumber;
    retireMicros = Clock.NEVER;
  }

  /**
   * Retires the IDs of old paths a while after the new one has carried a packet. picoquic closes
   * the connection if it loses the old path's ID before it has validated the new path.
   */
  void retireIfDue(long largestAcknowledged, long probeTimeoutMicros, long nowMicros)
      throws ProtocolViolation {
    if (nowMicros >= retireMicros) {
      retireMicros = Clock.NEVER;
      retireBelow(current().sequence());
    } else if (!leftBehind.isEmpty() && largestAcknowledged >= firstPacketSinceMove) {
      retireMicros = Math.min(retireMicros, nowMicros + RETIRE_PROBE_TIMEOUTS * probeTimeoutMicros);
    }
  }

  /** When {@link #retireIfDue} next has work. */
  long retireMicros() {
    return retireMicros;
  }

  /** Whether a datagram that could not be opened says that the peer has lost the connection. */
  boolean isStatelessReset(byte[] datagram, int sizeBytes) {
    return sizeBytes >= StatelessResets.SMALLEST_BYTES
        && MessageDigest.isEqual(
            current().resetToken(),
            Arrays.copyOfRange(datagram, sizeBytes - RESET_TOKEN_BYTES, sizeBytes));
  }

  private void leaveCurrent() {
    peerIds.remove(current().sequence());
    leftBehind.add(current().sequence());
    current = requireNonNull(peerIds.firstEntry()).getValue();
  }

  private void retireBelow(long sequence) throws ProtocolViolation {
    while (!leftBehind.isEmpty() && leftBehind.first() < sequence) {
      send(
          startFrame(
              RETIRE_CONNECTION_ID,
              PATH_RETIRE_CONNECTION_ID,
              requireNonNull(leftBehind.pollFirst())));
    }
  }

  private PeerId current() {
    return requireNonNull(current);
  }

  private static boolean carries(byte[] packet, byte[] id) {
    for (int i = 0; i < id.length; i++) {
      if (packet[1 + i] != id[i]) {
        return false;
      }
    }
    return true;
  }

  /** The first path keeps to the frames of RFC 9000, which every peer knows. */
  private ByteBuffer startFrame(int type, int typeWithPathId, long sequence) {
    ByteBuffer frame = ByteBuffer.allocate(LONGEST_FRAME_BYTES);
    Varint.write(frame, pathId == 0 ? type : typeWithPathId);
    if (pathId != 0) {
      Varint.write(frame, pathId);
    }
    Varint.write(frame, sequence);
    return frame;
  }

  private byte[] send(ByteBuffer frame) throws ProtocolViolation {
    byte[] bytes = new byte[frame.flip().remaining()];
    frame.get(bytes);
    frames.sendReliably(bytes);
    return bytes;
  }
}
