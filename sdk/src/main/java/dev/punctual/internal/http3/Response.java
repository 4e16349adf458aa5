package dev.punctual.internal.http3;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** The answers that the server gives, each with its status's place in QPACK's static table. */
public enum Response {
  OK(25),
  FORBIDDEN(68),
  NOT_FOUND(27),
  UNAVAILABLE(28);

  private static final String DRAFT_FIELD = "sec-webtransport-http3-draft";
  private static final String DRAFT = "draft02";
  private static final int STATIC_LINE = 0xc0;
  private static final int LITERAL_NAME = 0x20;

  private final int staticIndex;

  Response(int staticIndex) {
    this.staticIndex = staticIndex;
  }

  /** The whole HEADERS frame. */
  public byte[] encode() {
    ByteBuffer out = ByteBuffer.allocate(64).putShort((short) 0);
    writeInteger(out, STATIC_LINE, 6, staticIndex);
    if (this == OK) {
      writeInteger(out, LITERAL_NAME, 3, DRAFT_FIELD.length());
      out.put(DRAFT_FIELD.getBytes(US_ASCII));
      writeInteger(out, 0, 7, DRAFT.length());
      out.put(DRAFT.getBytes(US_ASCII));
    }
    return Frame.encode(Frame.HEADERS, Arrays.copyOf(out.array(), out.position()));
  }

  /** For values that take one or two bytes, as all here do. */
  private static void writeInteger(ByteBuffer out, int pattern, int prefixBits, int value) {
    int fullPrefix = (1 << prefixBits) - 1;
    out.put((byte) (pattern | Math.min(value, fullPrefix)));
    if (value >= fullPrefix) {
      out.put((byte) (value - fullPrefix));
    }
  }
}
