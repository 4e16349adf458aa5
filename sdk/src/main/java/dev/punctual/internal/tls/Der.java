package dev.punctual.internal.tls;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One ASN.1 value in DER: just enough to make a certificate and to tell key formats apart. The
 * platform has no public API for this, and Bouncy Castle is many times the size of the SDK.
 */
final class Der {
  static final int INTEGER = 0x02;
  static final int BIT_STRING = 0x03;
  static final int OCTET_STRING = 0x04;
  static final int NULL = 0x05;
  static final int OBJECT_IDENTIFIER = 0x06;
  static final int UTC_TIME = 0x17;
  static final int GENERALIZED_TIME = 0x18;
  static final int SEQUENCE = 0x30;
  static final int CONTEXT = 0x80;
  static final int CONTEXT_CONSTRUCTED = 0xa0;

  private static final int LONG_LENGTH = 0x80;
  private static final int MAX_LENGTH_BYTES = 3;

  final int tag;
  final byte[] content;

  private Der(int tag, byte[] content) {
    this.tag = tag;
    this.content = content;
  }

  /**
   * Splits {@code bytes} into the values that follow each other in it.
   *
   * @throws IllegalArgumentException if it is not DER
   */
  static List<Der> parse(byte[] bytes) {
    List<Der> values = new ArrayList<>();
    int at = 0;
    while (at < bytes.length) {
      require(bytes.length - at >= 2);
      int tag = bytes[at++] & 0xff;
      int length = bytes[at++] & 0xff;
      if (length >= LONG_LENGTH) {
        int lengthBytes = length - LONG_LENGTH;
        require(lengthBytes > 0 && lengthBytes <= Math.min(MAX_LENGTH_BYTES, bytes.length - at));
        length = new BigInteger(1, Arrays.copyOfRange(bytes, at, at + lengthBytes)).intValue();
        at += lengthBytes;
      }
      require(length <= bytes.length - at);
      values.add(new Der(tag, Arrays.copyOfRange(bytes, at, at + length)));
      at += length;
    }
    return values;
  }

  /** The fields of the one sequence in {@code bytes}, of which there are at least two. */
  static List<Der> fieldsOf(byte[] bytes) {
    List<Der> values = parse(bytes);
    require(values.size() == 1 && values.get(0).tag == SEQUENCE);
    List<Der> fields = parse(values.get(0).content);
    require(fields.size() >= 2);
    return fields;
  }

  static byte[] encode(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length < LONG_LENGTH) {
      out.write(length);
    } else {
      int lengthBytes = Integer.BYTES - Integer.numberOfLeadingZeros(length) / Byte.SIZE;
      out.write(LONG_LENGTH + lengthBytes);
      for (int i = lengthBytes - 1; i >= 0; i--) {
        out.write(length >>> (i * Byte.SIZE));
      }
    }
    for (byte[] part : parts) {
      out.write(part, 0, part.length);
    }
    return out.toByteArray();
  }

  static byte[] sequence(byte[]... fields) {
    return encode(SEQUENCE, fields);
  }

  static byte[] integer(BigInteger value) {
    return encode(INTEGER, value.toByteArray());
  }

  /** Encodes an object identifier given in dotted form. */
  static byte[] oid(String dotted) {
    int[] arcs = Arrays.stream(dotted.split("\\.", -1)).mapToInt(Integer::parseInt).toArray();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(arcs[0] * 40 + arcs[1]);
    for (int i = 2; i < arcs.length; i++) {
      for (int shift = 28; shift > 0; shift -= 7) {
        if (arcs[i] >>> shift != 0) {
          out.write(0x80 | (arcs[i] >>> shift));
        }
      }
      out.write(arcs[i] & 0x7f);
    }
    return encode(OBJECT_IDENTIFIER, out.toByteArray());
  }

  boolean isOid(String dotted) {
    return Arrays.equals(encode(tag, content), oid(dotted));
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException("malformed DER");
    }
  }
}
