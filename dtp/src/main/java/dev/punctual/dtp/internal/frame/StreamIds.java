package dev.punctual.dtp.internal.frame;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_LIMIT_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.STREAM_STATE_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;

/** Maps blocks to streams: block n is its sender's n-th unidirectional stream. */
public enum StreamIds {
  CLIENT(2, 0),
  SERVER(3, 0),
  /** The first stream is HTTP/3's control stream, and the blocks follow it. */
  HTTP3_SERVER(3, 1);

  private static final int TYPE_MASK = 3;
  private static final int SERVER_BIT = 1;
  private static final int UNIDIRECTIONAL_BIT = 2;

  private final int ownType;
  private final int reservedStreams;

  StreamIds(int ownType, int reservedStreams) {
    this.ownType = ownType;
    this.reservedStreams = reservedStreams;
  }

  /** The stream of one of this end's blocks. */
  public long outgoingStream(long blockId) {
    return (blockId + reservedStreams) << 2 | ownType;
  }

  /** The stream of one of the peer's blocks. */
  public long incomingStream(long blockId) {
    return blockId << 2 | (ownType ^ SERVER_BIT);
  }

  /** The block that a frame from the receiving peer names. */
  public long outgoingBlock(long streamId) throws ProtocolViolation {
    return block(streamId, ownType) - reservedStreams;
  }

  /** The block that a frame from the sending peer names. */
  public long incomingBlock(long streamId) throws ProtocolViolation {
    return block(streamId, ownType ^ SERVER_BIT);
  }

  private long block(long streamId, int expectedType) throws ProtocolViolation {
    long type = streamId & TYPE_MASK;
    if (type == expectedType) {
      return streamId >> 2;
    }
    if (type == (ownType ^ SERVER_BIT ^ UNIDIRECTIONAL_BIT)) {
      throw new ProtocolViolation(STREAM_LIMIT_ERROR, "bidirectional streams are not allowed");
    }
    throw new ProtocolViolation(
        STREAM_STATE_ERROR, "stream " + streamId + " cannot carry this frame");
  }
}
