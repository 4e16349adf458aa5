package dev.punctual.internal.endpoint;

import static dev.punctual.internal.packet.LongHeader.MIN_FULL_DATAGRAM_BYTES;
import static dev.punctual.internal.wire.QuicFrameType.PATH_CHALLENGE;
import static dev.punctual.internal.wire.QuicFrameType.PATH_RESPONSE;
import static dev.punctual.internal.wire.QuicFrameType.PING;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;
import java.util.List;

/** Sends the challenges and responses that validate a {@link PathValidation}. */
final class PathFrames {
  private static final int MAX_RESPONSES_PER_PACKET = 8;

  private final Engine engine;
  private final ConnectionSide side;
  private final PacketWriter writer;
  private final ConnectionIds ids;
  private final PathValidation path;
  private long nextPingMicros;

  PathFrames(
      Engine engine,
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
        long packetNumber = engine.firstPath().takePacketNumber(nowMicros);
        writer.start().put((byte) PATH_CHALLENGE).putLong(challenge.data);
        writer.padTo(sizeBytes);
        side.send(writer.seal(packetNumber), challenge.path);
      }
    }
  }

  /** Answers on the path that the challenges came by, within what that path may be sent. */
  void sendResponses(List<Long> challenges, FourTuple from, int packetBytes, long nowMicros)
      throws ProtocolViolation {
    int sizeBytes = MIN_FULL_DATAGRAM_BYTES;
    if (!isValidated(from)) {
      sizeBytes = Math.min(sizeBytes, PathValidation.AMPLIFICATION_FACTOR * packetBytes);
      if (from.equals(path.candidate())) {
        sizeBytes = path.takeAllowance(sizeBytes);
      }
    }
    long packetNumber = engine.firstPath().takePacketNumber(nowMicros);
    ByteBuffer frames = writer.start();
    for (long data : challenges.subList(0, Math.min(challenges.size(), MAX_RESPONSES_PER_PACKET))) {
      frames.put((byte) PATH_RESPONSE).putLong(data);
    }
    writer.padTo(sizeBytes);
    side.send(writer.seal(packetNumber), from);
    if (isValidated(from)) {
      pingOncePerProbeTimeout(nowMicros);
    }
  }

  /** Only a packet that is more than a probe shows the peer that this path is still ours. */
  private void pingOncePerProbeTimeout(long nowMicros) throws ProtocolViolation {
    if (nowMicros >= nextPingMicros) {
      nextPingMicros = nowMicros + engine.probeTimeoutMicros();
      engine.sendReliably(new byte[] {PING});
    }
  }

  private boolean isValidated(FourTuple from) {
    return from.remote().equals(path.validated().remote());
  }
}
