package dev.punctual.android.internal.codec;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.punctual.media.Codec;
import dev.punctual.media.TrackSpec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The tracks of a call, as the desktop sample sends and expects them. */
public final class CallFormat {
  /** Annex B, upright, with no B frames and the parameter sets in front of every key frame. */
  public static final String H264 = "h264";

  /** One 20 ms packet a frame. */
  public static final String OPUS = "opus";

  /** The picture turns with the device, so either side may be this long. */
  public static final int MAX_PICTURE_SIDE = 640;

  public static final int SAMPLE_RATE_HERTZ = 48_000;
  public static final int AUDIO_FRAME_MICROS = 20_000;
  public static final int AUDIO_FRAME_SAMPLES = 960;

  /** Fixed, because Android's Opus encoder reads its rate only as it starts. */
  public static final int AUDIO_BITS_PER_SECOND = 24_000;

  /** Below the preset's, since the encoder makes smaller and fewer pictures at a low rate. */
  private static final int MIN_VIDEO_BITS_PER_SECOND = 50_000;

  private static final int MAX_VIDEO_BITS_PER_SECOND = 2_500_000;
  private static final int OPUS_HEAD_BYTES = 19;
  private static final short OPUS_PRE_SKIP_SAMPLES = 312;

  public static final TrackSpec CAMERA =
      TrackSpec.conferenceVideo("camera", Codec.video(H264, MAX_PICTURE_SIDE, MAX_PICTURE_SIDE))
          .withRateRange(MIN_VIDEO_BITS_PER_SECOND, MAX_VIDEO_BITS_PER_SECOND);

  public static final TrackSpec MICROPHONE =
      TrackSpec.conferenceAudio(
              "microphone", Codec.audio(OPUS, SAMPLE_RATE_HERTZ, 1).withConfiguration(opusHead(1)))
          .withRateRange(AUDIO_BITS_PER_SECOND, AUDIO_BITS_PER_SECOND);

  private CallFormat() {}

  /** The identification header of RFC 7845, for one or two channels. */
  public static byte[] opusHead(int channels) {
    byte version = 1;
    return ByteBuffer.allocate(OPUS_HEAD_BYTES)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("OpusHead".getBytes(US_ASCII))
        .put(version)
        .put((byte) channels)
        .putShort(OPUS_PRE_SKIP_SAMPLES)
        .putInt(SAMPLE_RATE_HERTZ)
        .array();
  }
}
