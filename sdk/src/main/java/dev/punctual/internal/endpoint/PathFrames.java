package dev.punctual.internal.endpoint;

import static dev.punctual.internal.packet.LongHeader.MIN_FULL_DATAGRAM_BYTES;
import static dev.punctual.internal.wire.QuicFrameType.PATH_CHALLENGE;
import static dev.punctual.internal.wire.QuicFrameType.PATH_RESPONSE;

import dev.punctual.internal.engine.EnginePath;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;
import java.util.List;

/** Sends the challenges and responses that validate a {@link PathValidation}. */
final class PathFrames {
  private static final int MAX_RESPONSES_PER_PACKET = 8;

  private final EnginePath engine;
  private final ConnectionSide side;
  private final PacketWriter writer;
  private final ConnectionIds ids;
  private final PathValidation path;
  private long nextPingMicros;

  PathFrames(
      EnginePath engine,
      ConnectionSide side,
      PacketWriter writer,
      ConnectionIds ids,
      PathValidation path) {
    this.engine = engine;
    this.side = side;
    this.writer = writer;
    this.ids = ids;
    this.path = path;
  }

  /** Starts or stops validating, given where a client's authentic packet came from. */
  void followPeer(FourTuple from, byte[] packet, int sizeBytes, boolean newest, long nowMicros) {
    boolean newId = newest && ids.onNewestPacket(packet);
    if (isValidated(from)) {
      if (newest) {
        path.moveTo(from); // The client may have called another of our addresses.
        path.abandonValidation();
      }
      return;
    }
    if (newest && !from.equals(path.candidate())) {
      path.startValidation(from, nowMicros);
      if (newId) {
        // The peer moved on purpose, and our old ID would give it away.
        ids.moveToSpare(writer.nextPacketNumber());
      }
    }
    if (from.equals(path.candidate())) {
      path.onBytesFromCandidate(sizeBytes);
    }
  }

  void challengeIfDue(long nowMicros) {
    PathChallenge challenge;
    while ((challenge = path.takeDue(nowMicros, engine.probeTimeoutMicros())) != null) {
      int sizeBytes = MIN_FULL_DATAGRAM_BYTES;
      if (challenge.path.equals(path.candidate())) {
        sizeBytes = path.takeAllowance(sizeBytes);
      }
      if (sizeBytes < MIN_FULL_DATAGRAM_BYTES) {
        challenge.onSentShort();
      }
      if (sizeBytes >= PathValidation.SMALLEST_CHALLENGE_BYTES) {
        long packetNumber = engine.takePacketNumber(nowMicros);
        writer.start().put((byte) PATH_CHALLENGE).putLong(challenge.data);
        writer.padTo(sizeBytes);
        side.send(writer.seal(packetNumber), challenge.path);
      }
    }
  }

  /** Answers on the path that the challenges came by, within what that path may be sent. */
  void sendResponses(List<Long> challenges, FourTuple from, int packetBytes, long nowMicros) {
    int sizeBytes = MIN_FULL_DATAGRAM_BYTES;
    if (!isValidated(from)) {
      sizeBytes = Math.min(sizeBytes, PathValidation.AMPLIFICATION_FACTOR * packetBytes);
      if (from.equals(path.candidate())) {
        sizeBytes = path.takeAllowance(sizeBytes);
      }
    }
    long packetNumber = engine.takePacketNumber(nowMicros);
    ByteBuffer frames = writer.start();
    for (long data : challenges.subList(0, Math.min(challenges.size(), MAX_RESPONSES_PER_PACKET))) {
      frames.put((byte) PATH_RESPONSE).putLong(data);
    }
    // A new path's own challenge goes along, which saves a metered link a full packet.
    boolean joins =
        path.isOpening() && from.equals(path.candidate()) && sizeBytes == MIN_FULL_DATAGRAM_BYTES;
    PathChallenge own = joins ? path.takeCandidates(nowMicros, engine.probeTimeoutMicros()) : null;
    if (own != null) {
      frames.put((byte) PATH_CHALLENGE).putLong(own.data);
    }
    writer.padTo(sizeBytes);
    side.send(writer.seal(packetNumber), from);
    if (isValidated(from)) {
      pingOncePerProbeTimeout(nowMicros);
    }
  }

  /** Only a packet that is more than a probe shows the peer that this path is still ours. */
  private void pingOncePerProbeTimeout(long nowMicros) {
    if (nowMicros >= nextPingMicros) {
      nextPingMicros = nowMicros + engine.probeTimeoutMicros();
      engine.ping();
    }
  }

  private boolean isValidated(FourTuple from) {
    return !path.isOpening()
        && from.tcp() == path.validated().tcp()
        && from.remote().equals(path.validated().remote());
  }
}
