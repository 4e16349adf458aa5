package dev.punctual.internal.kwik;

import static tech.kwik.core.QuicConstants.TransportErrorCode.FRAME_ENCODING_ERROR;
import static tech.kwik.core.QuicConstants.TransportErrorCode.PROTOCOL_VIOLATION;

import dev.punctual.dtp.internal.Varint;
import dev.punctual.internal.wire.QuicFrameType;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import tech.kwik.core.impl.InvalidPacketException;
import tech.kwik.core.impl.TransportError;
import tech.kwik.core.log.Logger;
import tech.kwik.core.packet.HandshakePacket;
import tech.kwik.core.packet.InitialPacket;
import tech.kwik.core.packet.QuicPacket;

/**
 * Initial and Handshake packets whose frames are checked before kwik parses them. It would allocate
 * any claimed length, and count through any acknowledged range.
 */
final class CheckedPackets {
  private static final int ACK = 0x02;
  private static final int ACK_WITH_ECN = 0x03;
  private static final int ECN_COUNTS = 3;
  private static final int MAX_ACKS = 4;

  private CheckedPackets() {}

  static QuicPacket initial(long packetsSent) {
    return new InitialPacket(Handshake.VERSION) {
      @Override
      protected void parseFrames(byte[] bytes, Logger log)
          throws InvalidPacketException, TransportError {
        check(bytes, packetsSent);
        super.parseFrames(bytes, log);
      }
    };
  }

  static QuicPacket handshake(long packetsSent) {
    return new HandshakePacket(Handshake.VERSION) {
      @Override
      protected void parseFrames(byte[] bytes, Logger log)
          throws InvalidPacketException, TransportError {
        check(bytes, packetsSent);
        super.parseFrames(bytes, log);
      }
    };
  }

  private static void check(byte[] frames, long packetsSent) throws TransportError {
    ByteBuffer in = ByteBuffer.wrap(frames);
    int acks = 0;
    try {
      while (in.hasRemaining()) {
        int type = in.get() & 0xff;
        if ((type == ACK || type == ACK_WITH_ECN) && ++acks > MAX_ACKS) {
          throw new TransportError(PROTOCOL_VIOLATION, "a packet has too many ACK frames");
        }
        switch (type) {
          case QuicFrameType.PADDING, QuicFrameType.PING -> {}
          case ACK, ACK_WITH_ECN -> checkAck(in, type == ACK_WITH_ECN, packetsSent);
          case QuicFrameType.CRYPTO -> skipWithData(in, 1);
          case QuicFrameType.TRANSPORT_CLOSE -> skipWithData(in, 2);
          default -> {
            long fullType = Varint.read(in.position(in.position() - 1));
            throw new TransportError(
                PROTOCOL_VIOLATION,
                "frame 0x" + Long.toHexString(fullType) + " is not allowed in the handshake");
          }
        }
      }
    } catch (BufferUnderflowException truncated) {
      throw new TransportError(FRAME_ENCODING_ERROR, "a frame is longer than its packet");
    }
  }

  private static void checkAck(ByteBuffer in, boolean withEcn, long packetsSent)
      throws TransportError {
    long packetNumber = Varint.read(in);
    if (packetNumber >= packetsSent) {
      throw new TransportError(PROTOCOL_VIOLATION, "an ACK is for a packet that was never sent");
    }
    Varint.read(in); // The delay.
    long furtherRanges = Varint.readLength(in);
    for (long i = 0; i <= 2 * furtherRanges; i++) {
      // Ranges and gaps take turns, and a gap is two more than its field says.
      packetNumber -= Varint.read(in) + 2 * (i % 2);
      if (packetNumber < 0) {
        throw new TransportError(FRAME_ENCODING_ERROR, "an ACK range goes below packet 0");
      }
    }
    skipIntegers(in, withEcn ? ECN_COUNTS : 0);
  }

  private static void skipWithData(ByteBuffer in, int integersBeforeLength) {
    skipIntegers(in, integersBeforeLength);
    int sizeBytes = Varint.readLength(in);
    in.position(in.position() + sizeBytes);
  }

  private static void skipIntegers(ByteBuffer in, int count) {
    for (int i = 0; i < count; i++) {
      Varint.read(in);
    }
  }
}
