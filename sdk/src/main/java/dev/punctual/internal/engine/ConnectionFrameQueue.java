package dev.punctual.internal.engine;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.CONNECTION_ID_LIMIT_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.recovery.SentPacket;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** The small frames of the QUIC connection itself, such as HANDSHAKE_DONE, until they arrive. */
final class ConnectionFrameQueue {
  /** Only a peer that churns connection IDs without acknowledging the answers gets here. */
  static final int MAX_UNACKNOWLEDGED = 128;

  private final ArrayDeque<byte[]> unsent = new ArrayDeque<>(1);
  private final List<byte[]> unacknowledged = new ArrayList<>(0);

  void add(byte[] frame) throws ProtocolViolation {
    if (unacknowledged.size() == MAX_UNACKNOWLEDGED) {
      throw new ProtocolViolation(
          CONNECTION_ID_LIMIT_ERROR, "too many connection frames are unacknowledged");
    }
    unacknowledged.add(frame);
    unsent.add(frame);
  }

  boolean isUnacknowledged(byte[] frame) {
    return unacknowledged.contains(frame);
  }

  boolean isEmpty() {
    return unsent.isEmpty();
  }

  void write(ByteBuffer out, SentPacket packet) {
    byte[] frame = unsent.peek();
    if (frame != null && frame.length <= out.remaining()) {
      out.put(unsent.remove());
      packet.connectionFrame = frame;
    }
  }

  void onAcked(SentPacket packet) {
    if (packet.connectionFrame != null) {
      unacknowledged.remove(packet.connectionFrame);
    }
  }

  void onLost(SentPacket packet) {
    if (packet.connectionFrame != null) {
      unsent.addFirst(packet.connectionFrame);
      packet.connectionFrame = null;
    }
  }
}
