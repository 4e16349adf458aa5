package dev.punctual.internal.webtransport;

import static dev.punctual.internal.wire.Bytes.hex;
import static dev.punctual.internal.wire.Bytes.integers;
import static dev.punctual.internal.wire.Bytes.joined;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.punctual.internal.http3.Frame;

/** What a browser writes on its streams. */
public final class BrowserBytes {
  /** A control stream: draft 02, datagrams and a reserved setting; then a reserved frame. */
  public static final byte[] CONTROL =
      joined(integers(0), Frame.encode(4, integers(0x2b603742, 1, 0x33, 1, 0x21, 7)), hex("2100"));

  /** What precedes a block of the session on stream 0. */
  public static final byte[] BLOCK_HEADER = hex("4054 00");

  private BrowserBytes() {}

  public static byte[] connect(String path, String origin) {
    return Frame.encode(
        Frame.HEADERS,
        joined(
            hex("0000 cf d7 50"),
            text("example.com:4433"),
            hex("51"),
            text(path),
            hex("2702"),
            ":protocol".getBytes(US_ASCII),
            text("webtransport"),
            hex("5f4b"),
            text(origin)));
  }

  private static byte[] text(String text) {
    return joined(new byte[] {(byte) text.length()}, text.getBytes(US_ASCII));
  }
}
