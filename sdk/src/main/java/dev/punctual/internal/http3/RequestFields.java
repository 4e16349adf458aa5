package dev.punctual.internal.http3;

import static dev.punctual.internal.http3.Http3Error.Code.MESSAGE_ERROR;
import static dev.punctual.internal.http3.Http3Error.Code.QPACK_DECOMPRESSION_FAILED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The fields of a request that WebTransport needs, from a QPACK field section with no dynamic
 * table. The values of other fields are skipped unread.
 */
public final class RequestFields {
  public static final String AUTHORITY = ":authority";
  public static final String PATH = ":path";
  public static final String ORIGIN = "origin";

  private static final String METHOD = ":method";
  private static final String SCHEME = ":scheme";
  private static final String PROTOCOL = ":protocol";
  private static final Set<String> WANTED =
      Set.of(AUTHORITY, PATH, ORIGIN, METHOD, SCHEME, PROTOCOL);

  private record Field(String name, String value) {}

  // The parts of RFC 9204's static table that name a wanted field.
  private static final int STATIC_ENTRIES = 99;
  private static final int FIRST_METHOD = 15;
  private static final List<String> METHODS =
      List.of("CONNECT", "DELETE", "GET", "HEAD", "OPTIONS", "POST", "PUT");
  private static final Map<Integer, Field> OTHER_ENTRIES =
      Map.of(
          0, new Field(AUTHORITY, ""),
          1, new Field(PATH, "/"),
          22, new Field(SCHEME, "http"),
          23, new Field(SCHEME, "https"),
          90, new Field(ORIGIN, ""));
  private static final Field UNWANTED = new Field("", "");

  private static final int STATIC_LINE = 0xc0;
  private static final int STATIC_NAME = 0x50;
  private static final int STATIC_NAME_MASK = 0xd0;
  private static final int LITERAL_NAME = 0x20;
  private static final int LITERAL_NAME_MASK = 0xe0;
  private static final int LONGEST_INTEGER_BITS = 21;

  private final Map<String, String> values = new HashMap<>();

  private RequestFields() {}

  /** Decodes the payload of a HEADERS frame. */
  public static RequestFields decode(ByteBuffer in) throws Http3Error {
    RequestFields fields = new RequestFields();
    try {
      if (readInteger(in, 8) != 0) {
        throw dynamicTable();
      }
      readInteger(in, 7); // The base, which only dynamic entries count from.
      while (in.hasRemaining()) {
        fields.readLine(in);
      }
    } catch (BufferUnderflowException cutShort) {
      throw new Http3Error(QPACK_DECOMPRESSION_FAILED, "a field runs past its frame");
    }
    return fields;
  }

  /** The value of one of this class's named fields: printable ASCII, and empty if it is absent. */
  public String get(String name) {
    return values.getOrDefault(name, "");
  }

  /** Whether this is the extended CONNECT that opens a WebTransport session. */
  public boolean asksForWebTransport() {
    return get(METHOD).equals("CONNECT")
        && get(PROTOCOL).equals("webtransport")
        && get(SCHEME).equals("https")
        && !get(AUTHORITY).isEmpty()
        && get(PATH).startsWith("/");
  }

  private void readLine(ByteBuffer in) throws Http3Error {
    int first = in.get(in.position()) & 0xff;
    if ((first & STATIC_LINE) == STATIC_LINE) {
      Field entry = staticEntry(readInteger(in, 6));
      keep(entry.name(), entry.value());
      return;
    }
    String name;
    if ((first & STATIC_NAME_MASK) == STATIC_NAME) {
      name = staticEntry(readInteger(in, 4)).name();
    } else if ((first & LITERAL_NAME_MASK) == LITERAL_NAME) {
      name = readText(in, 3, true);
    } else {
      throw dynamicTable();
    }
    keep(name, readText(in, 7, WANTED.contains(name)));
  }

  private void keep(String name, String value) throws Http3Error {
    if (WANTED.contains(name)
        && (values.put(name, value) != null || !value.chars().allMatch(c -> c > ' ' && c <= '~'))) {
      throw new Http3Error(MESSAGE_ERROR, name + " is repeated, or is not printable ASCII");
    }
  }

  private static Field staticEntry(int index) throws Http3Error {
    if (index >= STATIC_ENTRIES) {
      throw new Http3Error(QPACK_DECOMPRESSION_FAILED, "there is no static entry " + index);
    }
    return index >= FIRST_METHOD && index < FIRST_METHOD + METHODS.size()
        ? new Field(METHOD, METHODS.get(index - FIRST_METHOD))
        : OTHER_ENTRIES.getOrDefault(index, UNWANTED);
  }

  private static String readText(ByteBuffer in, int lengthBits, boolean wanted) throws Http3Error {
    boolean huffman = (in.duplicate().get() >> lengthBits & 1) == 1;
    int lengthBytes = readInteger(in, lengthBits);
    if (lengthBytes > in.remaining()) {
      throw new BufferUnderflowException();
    }
    ByteBuffer text = in.slice();
    text.limit(lengthBytes);
    in.position(in.position() + lengthBytes);
    if (!wanted) {
      return "";
    }
    return huffman ? Huffman.decode(text) : ISO_8859_1.decode(text).toString();
  }

  private static int readInteger(ByteBuffer in, int prefixBits) throws Http3Error {
    int fullPrefix = (1 << prefixBits) - 1;
    int value = in.get() & fullPrefix;
    boolean more = value == fullPrefix;
    for (int shift = 0; more; shift += 7) {
      if (shift == LONGEST_INTEGER_BITS) {
        throw new Http3Error(QPACK_DECOMPRESSION_FAILED, "an integer is too long");
      }
      byte next = in.get();
      value += (next & 0x7f) << shift;
      more = next < 0;
    }
    return value;
  }

  private static Http3Error dynamicTable() {
    return new Http3Error(QPACK_DECOMPRESSION_FAILED, "there is no dynamic table");
  }
}
