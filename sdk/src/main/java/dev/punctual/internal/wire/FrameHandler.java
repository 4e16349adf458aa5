package dev.punctual.internal.wire;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.frame.BlockFrameHandler;
import java.nio.ByteBuffer;

/** Takes the frames of a 1-RTT packet. Objects and buffers are valid only during the call. */
public interface FrameHandler extends BlockFrameHandler {
  void onPadding(int lengthBytes);

  void onPing();

  /** DATAGRAM. HTTP/3 must take them, but nothing here has a use for one. */
  default void onDatagram(int lengthBytes) {}

  /** An ACK. It comes after a TIMESTAMP that follows it in the packet. */
  void onAck(AckFrame ack) throws ProtocolViolation;

  /** TIMESTAMP: when the packet left, in ticks of the sender's {@code ack_delay_exponent}. */
  void onTimestamp(long ticks);

  /** MINOWD-ACK: how long ago the fastest packet arrived, and that packet's own TIMESTAMP. */
  void onMinOwdAck(long delayMicros, long departureTicks);

  /** A frame for the QUIC connection itself, whole and with its lengths checked. */
  void onConnectionFrame(int type, ByteBuffer frame) throws ProtocolViolation;
}
