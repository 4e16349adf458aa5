package dev.punctual.internal.http3;

import static dev.punctual.internal.http3.Http3Error.Code.EXCESSIVE_LOAD;

import dev.punctual.dtp.internal.Varint;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** An HTTP/3 frame or a capsule (RFC 9297): both are a type, a length and a payload. */
public record Frame(long type, ByteBuffer payload) {
  public static final int DATA = 0x00;
  public static final int HEADERS = 0x01;
  public static final int SETTINGS = 0x04;

  private static final int CANCEL_PUSH = 0x03;
  private static final int GOAWAY = 0x07;
  private static final int LAST_HTTP2_TYPE = 0x09;
  private static final int MAX_PUSH_ID = 0x0d;

  /** Takes the next frame from a stream's bytes; or takes nothing if it is not whole yet. */
  public static @Nullable Frame next(ByteBuffer in) throws Http3Error {
    if (!Varints.has(in, 2)) {
      return null;
    }
    ByteBuffer rest = in.duplicate();
    long type = Varint.read(rest);
    long lengthBytes = Varint.read(rest);
    if (lengthBytes > StreamInput.MAX_BYTES) {
      throw new Http3Error(EXCESSIVE_LOAD, "a frame has " + lengthBytes + " bytes");
    }
    if (lengthBytes > rest.remaining()) {
      return null;
    }
    rest.limit(rest.position() + (int) lengthBytes);
    in.position(rest.limit());
    return new Frame(type, rest.slice());
  }

  public static byte[] encode(long type, byte[] payload) {
    byte[] header = Varints.encode(type, payload.length);
    return ByteBuffer.allocate(header.length + payload.length).put(header).put(payload).array();
  }

  /** True for an extension's frame, which may come on any stream and is skipped. */
  public boolean isUnknown() {
    return type > LAST_HTTP2_TYPE && type != MAX_PUSH_ID;
  }

  /** True for what may follow SETTINGS on a control stream. It all concerns server push. */
  boolean mayFollowSettings() {
    return isUnknown() || type == CANCEL_PUSH || type == GOAWAY || type == MAX_PUSH_ID;
  }
}
