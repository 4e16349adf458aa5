package dev.punctual.internal.http3;

import static dev.punctual.internal.wire.Bytes.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestFieldsTest {
  /** The examples of RFC 7541, appendix C. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "f1e3c2e5f23a6ba0ab90f4ff | www.example.com",
        "25a849e95bb8e8b4bf | custom-value",
        "d07abe941054d444a8200595040b8166e082a62d1bff | Mon, 21 Oct 2013 20:13:21 GMT",
        "9d29ad171863c78f0b97c8e9ae82ae43d3 | https://www.example.com"
      })
  void huffmanCodeDecodes(String digits, String text) throws Http3Error {
    assertThat(Huffman.decode(ByteBuffer.wrap(hex(digits)))).isEqualTo(text);
  }

  @Test
  void longestHuffmanCodesDecode() throws Http3Error {
    assertThat(Huffman.decode(ByteBuffer.wrap(hex("fffe1f")))).isEqualTo("\\");
    assertThat(Huffman.decode(ByteBuffer.wrap(hex("fffd")))).isEqualTo("{");
    assertThat(Huffman.decode(ByteBuffer.wrap(hex("ffef")))).isEqualTo("~");
  }

  @Test
  void unwantedValuesAreSkippedUnread() throws Http3Error {
    RequestFields fields = decode("0000 d1 2178 82ffff c1");

    assertThat(fields.get(RequestFields.PATH)).isEqualTo("/");
    assertThat(fields.asksForWebTransport()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "'', QPACK_DECOMPRESSION_FAILED",
    "0100 c1, QPACK_DECOMPRESSION_FAILED", // Needs a dynamic table.
    "0000 80, QPACK_DECOMPRESSION_FAILED", // Names an entry of one.
    "0000 ff24, QPACK_DECOMPRESSION_FAILED", // Static entry 99.
    "0000 51 7fffff7f, QPACK_DECOMPRESSION_FAILED", // A value of 2 MB, which is not there.
    "0000 51 7fffffffff07, QPACK_DECOMPRESSION_FAILED", // One of 2 GB.
    "0000 51 8100, QPACK_DECOMPRESSION_FAILED", // Padded with zeros.
    "0000 51 84ffffffff, QPACK_DECOMPRESSION_FAILED", // The end-of-string code.
    "0000 51 022f0a, MESSAGE_ERROR", // A line break in the path.
    "0000 c1 c1, MESSAGE_ERROR"
  })
  void malformedSectionIsRefused(String digits, Http3Error.Code code) {
    assertThatExceptionOfType(Http3Error.class)
        .isThrownBy(() -> decode(digits))
        .extracting(Http3Error::code)
        .isEqualTo(code);
  }

  private static RequestFields decode(String digits) throws Http3Error {
    return RequestFields.decode(ByteBuffer.wrap(hex(digits)));
  }
}
