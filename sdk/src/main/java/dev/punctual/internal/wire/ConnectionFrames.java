package dev.punctual.internal.wire;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.FRAME_ENCODING_ERROR;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;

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
    if (QuicFrameType.isMultipath(type)) {
      Varint.read(in);
    }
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
      case QuicFrameType.NEW_CONNECTION_ID, QuicFrameType.PATH_NEW_CONNECTION_ID -> {
        long sequence = Varint.read(in);
        long retireBefore = Varint.read(in);
        int idBytes = in.get() & 0xff;
        check(retireBefore <= sequence, "NEW_CONNECTION_ID retires itself");
        check(
            idBytes >= 1 && idBytes <= MAX_CONNECTION_ID_BYTES, "a connection ID has a bad length");
        skipBytes(in, idBytes + RESET_TOKEN_BYTES);
      }
      case QuicFrameType.RETIRE_CONNECTION_ID,
          QuicFrameType.PATH_RETIRE_CONNECTION_ID,
          QuicFrameType.PATH_ABANDON,
          QuicFrameType.PATH_STATUS_BACKUP,
          QuicFrameType.PATH_STATUS_AVAILABLE,
          QuicFrameType.PATH_CIDS_BLOCKED ->
          Varint.read(in);
      case QuicFrameType.PATH_CHALLENGE, QuicFrameType.PATH_RESPONSE ->
          skipBytes(in, PATH_DATA_BYTES);
      case QuicFrameType.HANDSHAKE_DONE,
          QuicFrameType.MAX_PATH_ID,
          QuicFrameType.PATHS_BLOCKED -> {}
      default -> {
        return false;
      }
    }
    return true;
  }

  /** A frame that is only its type and integers. */
  public static byte[] of(int type, long... fields) {
    ByteBuffer out = ByteBuffer.allocate(Long.BYTES * (1 + fields.length));
    Varint.write(out, type);
    for (long field : fields) {
      Varint.write(out, field);
    }
    return Arrays.copyOf(out.array(), out.position());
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
