package dev.punctual.desktop.internal.codec;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.punctual.media.Codec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The one audio format of the samples: 48 kHz mono, in 20 ms Opus frames. */
public final class Opus {
  public static final String CODEC_NAME = "opus";
  public static final int SAMPLE_RATE_HERTZ = 48_000;
  public static final int FRAME_SAMPLES = 960;
  public static final long FRAME_MICROS = 20_000;

  /** The encoder's look-ahead. */
  private static final short PRE_SKIP_SAMPLES = 312;

  private Opus() {}

  /** How long a valid packet lasts, by its table of contents (RFC 6716, section 3.1). */
  public static long durationMicros(byte[] packet) {
    int configuration = (packet[0] & 0xff) >> 3;
    long frameMicros =
        configuration >= 16
            ? 2_500L << (configuration & 3)
            : configuration >= 12
                ? 10_000L << (configuration & 1)
                : Math.max(10_000, 20_000 * (configuration & 3));
    int code = packet[0] & 3;
    return frameMicros * (code == 0 ? 1 : code < 3 ? 2 : packet[1] & 0x3f);
  }

  /** What to announce: the configuration is the identification header of RFC 7845. */
  public static Codec codec() {
    ByteBuffer head = ByteBuffer.allocate(19).order(ByteOrder.LITTLE_ENDIAN);
    byte version = 1;
    byte channels = 1;
    head.put("OpusHead".getBytes(US_ASCII)).put(version).put(channels);
    head.putShort(PRE_SKIP_SAMPLES).putInt(SAMPLE_RATE_HERTZ);
    return Codec.audio(CODEC_NAME, SAMPLE_RATE_HERTZ, channels).withConfiguration(head.array());
  }
}
