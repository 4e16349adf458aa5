package dev.punctual.internal.endpoint;

import static dev.punctual.internal.packet.LongHeader.MIN_FULL_DATAGRAM_BYTES;
import static dev.punctual.internal.wire.QuicFrameType.PATH_CHALLENGE;
import static dev.punctual.internal.wire.QuicFrameType.PATH_RESPONSE;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntFunction;

/** Sends the challenges and responses that validate a {@link PathValidation}. */
final class PathFrames {
  private static final int MAX_RESPONSES_PER_PACKET = 8;

  private final Engine engine;
  private final ConnectionSide side;
  private final PacketWriter writer;
  private final ConnectionIds ids;
  private final PathValidation path;
  private final IntFunction<byte[]> randomBytes;

  PathFrames(
      Engine engine,
      ConnectionSide side,
      PacketWriter writer,
      ConnectionIds ids,
      PathValidation path,
      IntFunction<byte[]> randomBytes) {
    this.engine = engine;
    this.side = side;
    this.writer = writer;
    this.ids = ids;
    this.path = path;
    this.randomBytes = randomBytes;
  }

  /** Starts or stops validating, given where a client's authentic packet came from. */
  void followPeer(
      InetSocketAddress from, byte[] packet, int sizeBytes, boolean newest, long nowMicros)
      throws ProtocolViolation {
    boolean newId = newest && ids.onNewestPacket(packet);
    if (from.equals(path.validated())) {
      if (newest) {
        path.abandonValidation();
      }
      return;
    }
    if (newest && !from.equals(path.candidate())) {
      long unpredictable = ByteBuffer.wrap(randomBytes.apply(Long.BYTES)).getLong();
      path.startValidation(from, unpredictable, nowMicros);
      if (newId) {
        ids.useNextPeerId(); // The peer moved on purpose, and our old ID would give it away.
      }
    }
    if (from.equals(path.candidate())) {
      path.onBytesFromCandidate(sizeBytes);
    }
  }

  void challengeIfDue(long nowMicros) {
    InetSocketAddress candidate = path.candidate();
    if (candidate == null || !path.isChallengeDue(nowMicros, engine.probeTimeoutMicros())) {
      return;
    }
    int sizeBytes = path.takeAllowance(MIN_FULL_DATAGRAM_BYTES);
    if (sizeBytes >= PathValidation.SMALLEST_CHALLENGE_BYTES) {
      long packetNumber = engine.takePacketNumber(nowMicros);
      writer.start().put((byte) PATH_CHALLENGE).putLong(path.challenge());
      writer.padTo(sizeBytes);
      side.send(writer.seal(packetNumber), candidate);
    }
  }

  /** Answers on the path that the challenges came by, within what that path may be sent. */
  void sendResponses(
      List<Long> challenges, InetSocketAddress from, int packetBytes, long nowMicros) {
    int sizeBytes = MIN_FULL_DATAGRAM_BYTES;
    if (!from.equals(path.validated())) {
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
    writer.padTo(sizeBytes);
    side.send(writer.seal(packetNumber), from);
  }
}
