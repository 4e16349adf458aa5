package dev.punctual.internal.engine;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.SentFrames;
import dev.punctual.dtp.internal.frame.StreamIds;
import dev.punctual.dtp.internal.receive.BlockReceiver;
import dev.punctual.dtp.internal.send.BlockSender;
import dev.punctual.dtp.internal.send.SendCredit;
import dev.punctual.gcc.CongestionController;
import java.nio.ByteBuffer;

/**
 * What a connection's streams carry. By default each is one bare block. Another content, such as
 * WebTransport, puts a header before each block and keeps some streams for itself: it sees each
 * stream frame first, and a method that returns true keeps the frame from the blocks.
 */
public interface StreamContent {
  StreamContent BLOCKS = new StreamContent() {};

  /** Which streams the blocks take. */
  default StreamIds streamIds(boolean client) {
    return client ? StreamIds.CLIENT : StreamIds.SERVER;
  }

  /** The bytes that go before each outgoing block. */
  default byte[] blockHeader() {
    return new byte[0];
  }

  /** Stands between the blocks and the engine's listener, to take headers off again. */
  default EngineListener reportingTo(EngineListener listener) {
    return listener;
  }

  /** Called once, before any frame. */
  default void attach(SendCredit credit, BlockSender sender, BlockReceiver receiver) {}

  /** How many blocks may have been started, when the peer allows this many streams. */
  default long allowedBlocks(long limitStreams) {
    return limitStreams;
  }

  /** A STREAM frame. The buffer's position must not move. */
  default boolean takesData(
      long streamId, long offset, ByteBuffer data, int lengthBytes, boolean fin, long arrivalMicros)
      throws ProtocolViolation {
    return false;
  }

  default boolean takesReset(long streamId, long finalSizeBytes) throws ProtocolViolation {
    return false;
  }

  default boolean takesDataBlocked(long streamId) throws ProtocolViolation {
    return false;
  }

  default boolean takesStopSending(long streamId) throws ProtocolViolation {
    return false;
  }

  default boolean takesMaxStreamData(long streamId, long limitBytes) throws ProtocolViolation {
    return false;
  }

  /** About how much memory the peer makes this hold. */
  default long heldBytes() {
    return 0;
  }

  default void runTimer(long nowMicros) {}

  /** When {@link #runTimer} next has work. */
  default long timerMicros() {
    return CongestionController.NEVER_MICROS;
  }

  default boolean hasWaiting() {
    return false;
  }

  /** Writes frames ahead of the blocks', and records them as {@link SentFrames.Kind#OTHER}. */
  default void write(ByteBuffer out, SentFrames sent) {}

  default void onAcked(SentFrames sent) {}

  default void onLost(SentFrames sent) {}
}
