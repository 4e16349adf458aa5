package dev.punctual.internal.engine;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.socket.Ecn;
import java.nio.ByteBuffer;

/** One path of an {@link Engine}, as the engine's owner sees it. The owner keeps its addresses. */
public interface EnginePath {
  /**
   * Processes the frames of a 1-RTT packet. A duplicate is ignored.
   *
   * @param frames a heap buffer, valid only during the call
   * @return true if the packet is the path's newest so far and has more than path-probing frames
   */
  boolean onPacket(
      long packetNumber, ByteBuffer frames, Ecn ecn, long arrivalMicros, long nowMicros)
      throws ProtocolViolation;

  /** Takes a number for a packet that the owner sends itself, such as a PATH_CHALLENGE. */
  long takePacketNumber(long nowMicros);

  /** The largest packet number that the peer has acknowledged, or -1. */
  long largestAcknowledged();

  /** The probe timeout without back-off, as RFC 9002 defines it. */
  long probeTimeoutMicros();

  /** The peer has answered a challenge, after about this long, so the engine may send here. */
  void onValidated(long roundTripMicros, long nowMicros);

  /** Forgets what was measured, because its packets now take another route. */
  void onMigrated(long nowMicros);

  /** Has an ack-eliciting packet sent here soon. */
  void ping();

  /** A backup carries blocks only while no other path answers. */
  void setBackup(boolean backup);

  /** How long an acknowledgement has been overdue, or 0. */
  long overdueForMicros(long nowMicros);

  /** Sends nothing more here. What is in flight goes again by the other paths. */
  void abandon(long nowMicros);

  /** Forgets an abandoned path, and from now on ignores ACKs for it. */
  void discard(long nowMicros);
}
