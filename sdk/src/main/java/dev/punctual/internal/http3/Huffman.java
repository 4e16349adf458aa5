package dev.punctual.internal.http3;

import static dev.punctual.internal.http3.Http3Error.Code.QPACK_DECOMPRESSION_FAILED;

import java.nio.ByteBuffer;
import java.util.List;

/** Decodes the printable ASCII part of the Huffman code in RFC 7541, appendix B. */
final class Huffman {
  private static final int SHORTEST_CODE_BITS = 5;

  // The code is canonical, so the symbols of each length, in order, define it.
  private static final List<String> SYMBOLS_BY_LENGTH =
      List.of(
          "012aceiost",
          " %-./3456789=A_bdfghlmnpru",
          ":BCDEFGHIJKLMNOPQRSTUVWYjkqvwxyz",
          "&*,;XZ",
          "",
          "!\"()?",
          "'+|",
          "#>",
          "\0$@[]~",
          "^}",
          "<`{",
          "",
          "",
          "",
          "\\");

  private Huffman() {}

  static String decode(ByteBuffer in) throws Http3Error {
    StringBuilder text = new StringBuilder();
    int code = 0;
    int codeBits = 0;
    int firstOfLength = 0;
    while (in.hasRemaining()) {
      int octet = in.get();
      for (int bit = Byte.SIZE - 1; bit >= 0; bit--) {
        code = code << 1 | (octet >> bit & 1);
        if (++codeBits < SHORTEST_CODE_BITS) {
          continue;
        }
        if (codeBits - SHORTEST_CODE_BITS == SYMBOLS_BY_LENGTH.size()) {
          throw new Http3Error(QPACK_DECOMPRESSION_FAILED, "a field is not printable ASCII");
        }
        String symbols = SYMBOLS_BY_LENGTH.get(codeBits - SHORTEST_CODE_BITS);
        if (code - firstOfLength < symbols.length()) {
          text.append(symbols.charAt(code - firstOfLength));
          code = 0;
          codeBits = 0;
          firstOfLength = 0;
        } else {
          firstOfLength = (firstOfLength + symbols.length()) << 1;
        }
      }
    }
    if (codeBits >= Byte.SIZE || code != (1 << codeBits) - 1) {
      throw new Http3Error(QPACK_DECOMPRESSION_FAILED, "a field's padding is wrong");
    }
    return text.toString();
  }
}
