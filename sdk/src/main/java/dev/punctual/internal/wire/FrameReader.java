package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;
import static dev.punctual.dtp.internal.ProtocolViolation.Code.PROTOCOL_VIOLATION;

import dev.punctual.Extension;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import dev.punctual.dtp.internal.frame.BlockFrameReader;
import dev.punctual.dtp.internal.frame.BlockInfo;
import dev.punctual.dtp.internal.frame.RepairHeader;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.Set;

/** Parses the frames of 1-RTT packets, and refuses those that were not agreed. */
public final class FrameReader {
  private final Set<Extension> agreed;
  private final int delayExponent;
  private final int timestampExponent;
  private final BlockFrameReader blockFrames = new BlockFrameReader();
  private final AckFrame ack = new AckFrame();
  private boolean revisedTimestamps;
  private boolean takesDatagrams;
  private boolean multipath;
  private boolean ackHeld;
  private boolean ackEliciting;
  private boolean onlyProbing;
  private int frameCount;

  /**
   * Makes a reader for one direction.
   *
   * @param agreed the extensions, as the end that receives the packets sees them
   * @param delayExponent the sending end's {@code ack_delay_exponent}
   * @param timestampExponent the scale that the receiving end asked for
   */
  FrameReader(Set<Extension> agreed, int delayExponent, int timestampExponent) {
    this.agreed = agreed;
    this.delayExponent = delayExponent;
    this.timestampExponent = timestampExponent;
  }

  /** A reader of the packets that this end receives. */
  public static FrameReader ofPeersPackets(Agreement agreement) {
    return new FrameReader(
            agreement.extensions(),
            agreement.peer().ackDelayExponent(),
            Negotiation.TIMESTAMP_EXPONENT)
        .withTermsOf(agreement);
  }

  /** A reader of the packets that this end sends, as the peer sees them. */
  public static FrameReader ofOwnPackets(Agreement agreement) {
    Set<Extension> seenByPeer = EnumSet.noneOf(Extension.class);
    seenByPeer.addAll(agreement.extensions());
    seenByPeer.remove(Extension.RECEIVE_TIMESTAMP_FRAMES);
    if (agreement.has(Extension.SEND_TIMESTAMP_FRAMES)) {
      seenByPeer.add(Extension.RECEIVE_TIMESTAMP_FRAMES);
    }
    return new FrameReader(
            seenByPeer, Negotiation.ACK_DELAY_EXPONENT, agreement.peer().timestampExponent())
        .withTermsOf(agreement);
  }

  private FrameReader withTermsOf(Agreement agreement) {
    revisedTimestamps = agreement.peer().revisedTimestamps();
    takesDatagrams = agreement.http3() != null;
    multipath = agreement.multipath() != null;
    return this;
  }

  /** Hands each frame of a packet to the handler. */
  public void read(ByteBuffer in, FrameHandler handler) throws ProtocolViolation {
    if (!in.hasRemaining()) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "a packet has no frames");
    }
    ackHeld = false;
    ackEliciting = false;
    onlyProbing = true;
    try {
      for (frameCount = 0; in.hasRemaining(); frameCount++) {
        readFrame(in, handler);
      }
    } catch (BufferUnderflowException truncated) {
      throw new ProtocolViolation(FRAME_ENCODING_ERROR, "a frame runs past the end of its packet");
    }
    releaseAck(handler);
  }

  /** How many frames the latest packet had. */
  public int frameCount() {
    return frameCount;
  }

  /** Whether the latest packet must be acknowledged. */
  public boolean wasAckEliciting() {
    return ackEliciting;
  }

  /** Whether the latest packet had only the frames that RFC 9000 calls probing. */
  public boolean wasOnlyProbing() {
    return onlyProbing;
  }

  private void readFrame(ByteBuffer in, FrameHandler handler) throws ProtocolViolation {
    int start = in.position();
    long wireType = Varint.read(in);
    if (in.position() - start != Varint.size(wireType)) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, "a frame type is not in its shortest form");
    }
    int type = (int) Math.min(wireType, Integer.MAX_VALUE);
    AckFormat format =
        AckFormat.of(type, agreed.contains(Extension.LEGACY_RECEIVE_TIMESTAMPS), revisedTimestamps);
    if (format == null ? !isAgreed(type) : !isAgreed(format)) {
      throw new ProtocolViolation(PROTOCOL_VIOLATION, describe(wireType) + " was not negotiated");
    }
    ackEliciting |= format == null && isAckEliciting(type);
    onlyProbing &= isProbing(type);
    if (format != null) {
      releaseAck(handler);
      ack.read(format, type, in, delayExponent, timestampExponent);
      ackHeld = true;
    } else if (!blockFrames.read(type, in, handler)
        && !readSimpleFrame(type, in, handler)
        && !readConnectionFrame(type, start, in, handler)) {
      throw new ProtocolViolation(FRAME_ENCODING_ERROR, describe(wireType) + " is unknown");
    }
  }

  private static boolean readConnectionFrame(
      int type, int start, ByteBuffer in, FrameHandler handler) throws ProtocolViolation {
    if (!ConnectionFrames.skip(type, in)) {
      return false;
    }
    ByteBuffer frame = in.duplicate();
    frame.limit(in.position()).position(start);
    handler.onConnectionFrame(type, frame.slice());
    return true;
  }

  private boolean readSimpleFrame(int type, ByteBuffer in, FrameHandler handler) {
    switch (type) {
      case QuicFrameType.PADDING -> handler.onPadding(1 + skipZeros(in));
      case QuicFrameType.PING -> handler.onPing();
      case QuicFrameType.DATAGRAM, QuicFrameType.DATAGRAM_WITH_LENGTH -> {
        if (!takesDatagrams) {
          return false;
        }
        int lengthBytes = type == QuicFrameType.DATAGRAM ? in.remaining() : Varint.readLength(in);
        in.position(in.position() + lengthBytes);
        handler.onDatagram(lengthBytes);
      }
      case QuicFrameType.TIMESTAMP -> handler.onTimestamp(Varint.read(in));
      case QuicFrameType.MINOWD_ACK ->
          handler.onMinOwdAck(
              AckFrame.delayMicros(Varint.read(in), delayExponent), Varint.read(in));
      default -> {
        return false;
      }
    }
    return true;
  }

  /** An ACK waits for the next one or the end of its packet, since its TIMESTAMP may follow it. */
  private void releaseAck(FrameHandler handler) throws ProtocolViolation {
    if (ackHeld) {
      ackHeld = false;
      handler.onAck(ack);
    }
  }

  private boolean isAgreed(AckFormat format) {
    return switch (format) {
      case PLAIN, LEGACY_RECEIVE_TIMESTAMPS -> true;
      case RECEIVE_TIMESTAMPS, REVISED_RECEIVE_TIMESTAMPS ->
          agreed.contains(Extension.RECEIVE_TIMESTAMPS);
      case TIMESTAMPED -> agreed.contains(Extension.TIMESTAMPED_ACKS);
      case PATH -> multipath;
      case PATH_RECEIVE_TIMESTAMPS, REVISED_PATH_RECEIVE_TIMESTAMPS ->
          multipath && agreed.contains(Extension.RECEIVE_TIMESTAMPS);
    };
  }

  private boolean isAgreed(int type) {
    return switch (type) {
      case BlockInfo.TYPE, BlockInfo.TYPE_WITH_START -> agreed.contains(Extension.BLOCK_INFO);
      case RepairHeader.TYPE -> agreed.contains(Extension.REDUNDANCY);
      case QuicFrameType.MINOWD_ACK -> agreed.contains(Extension.MIN_RTT_CALIBRATION);
      case QuicFrameType.TIMESTAMP ->
          agreed.contains(Extension.RECEIVE_TIMESTAMP_FRAMES)
              || agreed.contains(Extension.MIN_RTT_CALIBRATION);
      default -> multipath || !QuicFrameType.isMultipath(type);
    };
  }

  private static boolean isAckEliciting(int type) {
    return switch (type) {
      case QuicFrameType.PADDING,
          QuicFrameType.TIMESTAMP,
          QuicFrameType.MINOWD_ACK,
          QuicFrameType.TRANSPORT_CLOSE,
          QuicFrameType.APPLICATION_CLOSE ->
          false;
      default -> true;
    };
  }

  private static boolean isProbing(int type) {
    return switch (type) {
      case QuicFrameType.PADDING,
          QuicFrameType.NEW_CONNECTION_ID,
          QuicFrameType.PATH_NEW_CONNECTION_ID,
          QuicFrameType.PATH_CHALLENGE,
          QuicFrameType.PATH_RESPONSE ->
          true;
      default -> false;
    };
  }

  private static int skipZeros(ByteBuffer in) {
    int start = in.position();
    int end = start;
    while (end < in.limit() && in.get(end) == 0) {
      end++;
    }
    in.position(end);
    return end - start;
  }

  private static String describe(long type) {
    return "frame type 0x" + Long.toHexString(type);
  }
}
