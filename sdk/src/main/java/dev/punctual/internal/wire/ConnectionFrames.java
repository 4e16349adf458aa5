package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** Checks the frames of the QUIC connection itself, which the engine passes on unread. */
public final class ConnectionFrames {
  private static final int PATH_DATA_BYTES = 8;
  private static final int RESET_TOKEN_BYTES = 16;
  private static final int MAX_CONNECTION_ID_BYTES = 20;

  private ConnectionFrames() {}

  /**
   * Moves past the fields that follow the type. A truncated frame throws a buffer underflow.
   *
   * @return false, having read nothing, for any other type
   */
  public static boolean skip(int type, ByteBuffer in) throws ProtocolViolation {
    switch (type) {
      case QuicFrameType.CRYPTO, QuicFrameType.APPLICATION_CLOSE -> {
        Varint.read(in);
        skipBytes(in, Varint.readLength(in));
      }
      case QuicFrameType.TRANSPORT_CLOSE -> {
        Varint.read(in);
        Varint.read(in);
        skipBytes(in, Varint.readLength(in));
      }
      case QuicFrameType.NEW_TOKEN -> {
        int tokenBytes = Varint.readLength(in);
        check(tokenBytes > 0, "NEW_TOKEN is empty");
        skipBytes(in, tokenBytes);
      }
      case QuicFrameType.NEW_CONNECTION_ID -> {
        long sequence = Varint.read(in);
        long retireBefore = Varint.read(in);
        int idBytes = in.get() & 0xff;
        check(retireBefore <= sequence, "NEW_CONNECTION_ID retires itself");
        check(
            idBytes >= 1 && idBytes <= MAX_CONNECTION_ID_BYTES, "a connection ID has a bad length");
        skipBytes(in, idBytes + RESET_TOKEN_BYTES);
      }
      case QuicFrameType.RETIRE_CONNECTION_ID -> Varint.read(in);
      case QuicFrameType.PATH_CHALLENGE, QuicFrameType.PATH_RESPONSE ->
          skipBytes(in, PATH_DATA_BYTES);
      case QuicFrameType.HANDSHAKE_DONE -> {}
      default -> {
        return false;
      }
    }
    return true;
  }

  private static void skipBytes(ByteBuffer in, int count) {
    if (count > in.remaining()) {
      throw new BufferUnderflowException();
    }
    in.position(in.position() + count);
  }

  private static void check(boolean valid, String problem) throws ProtocolViolation {
    if (!valid) {
      throw new ProtocolViolation(FRAME_ENCODING_ERROR, problem);
    }
  }
}
