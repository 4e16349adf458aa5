package dev.punctual.internal.engine;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.mtu.SizeLimits;
import dev.punctual.internal.socket.Ecn;
import java.nio.ByteBuffer;

/**
 * What the engine needs from QUIC for one path: a socket in production, the link model in the
 * simulator.
 */
public interface Transport extends SizeLimits {
  /** The bytes that IP, UDP, the QUIC header and the AEAD tag add to a packet's frames. */
  int overheadBytes();

  /**
   * Starts a 1-RTT packet. The engine may ask again for the same number without sending.
   *
   * @return a heap buffer, positioned for the first frame, with room for an IP packet of 1500 bytes
   *     or of {@link #unfragmentedBytes}, whichever is more
   */
  ByteBuffer startPacket(long packetNumber);

  /**
   * Protects and sends the frames written since {@link #startPacket}. A failure is a loss. If it
   * cannot set the ECN field, the peer's ACKs show that.
   */
  void sendPacket(long packetNumber, ByteBuffer packet, Ecn ecn);

  /** Whether TCP carries the packets, and resends them itself. A migration may change that. */
  default boolean isReliable() {
    return false;
  }

  /**
   * Takes a frame that concerns the connection, not its blocks: CRYPTO, NEW_TOKEN,
   * NEW_CONNECTION_ID, RETIRE_CONNECTION_ID, PATH_CHALLENGE, PATH_RESPONSE, CONNECTION_CLOSE,
   * HANDSHAKE_DONE, or one that manages paths.
   *
   * @param frame the whole frame, type included, with every length in it checked
   */
  void onConnectionFrame(int type, ByteBuffer frame) throws ProtocolViolation;

  /** An ACK names a path that the engine does not have. It is ignored unless this throws. */
  default void onAckOfUnknownPath(long pathId) throws ProtocolViolation {}
}
