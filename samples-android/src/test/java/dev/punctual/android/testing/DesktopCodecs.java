package dev.punctual.android.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import android.media.MediaCodec;
import android.media.MediaFormat;
import dev.punctual.desktop.internal.codec.Ffmpeg;
import dev.punctual.desktop.internal.codec.H264Decoder;
import dev.punctual.desktop.internal.codec.H264Encoder;
import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.OpusDecoder;
import dev.punctual.desktop.internal.codec.OpusEncoder;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.media.FrameType;
import java.awt.image.BufferedImage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Real H.264 and Opus behind {@link FakeCodec}, taken and given in the shapes of Android's. */
public final class DesktopCodecs {
  private static final int IDR_SLICE = 5;

  /** Each picture that a decoder drew: its size, and what its quarters show. */
  public final List<String> drawn = new CopyOnWriteArrayList<>();

  public DesktopCodecs() {
    Ffmpeg.load();
  }

  public FakeCodec.Work workFor(FakeCodec codec) {
    if (codec.type().equals(MediaFormat.MIMETYPE_VIDEO_AVC)) {
      return codec.encodes ? new VideoEncoding(codec) : new VideoDecoding(codec);
    }
    return codec.encodes ? new AudioEncoding(codec) : new AudioDecoding(codec);
  }

  /** Such as "640x480 red green blue white". */
  public static String describe(Picture picture) {
    BufferedImage image = new BufferedImage(64, 64, BufferedImage.TYPE_INT_RGB);
    try (Scaler scaler = new Scaler()) {
      scaler.toImage(picture, image);
    }
    List<String> names =
        List.of("black", "blue", "green", "cyan", "red", "magenta", "yellow", "white");
    StringBuilder text = new StringBuilder(picture.width() + "x" + picture.height());
    for (int quarter = 0; quarter < 4; quarter++) {
      int rgb = image.getRGB(16 + 32 * (quarter % 2), 16 + 32 * (quarter / 2));
      text.append(' ').append(names.get((rgb >> 21 & 4) | (rgb >> 14 & 2) | (rgb >> 7 & 1)));
    }
    return text.toString();
  }

  /** The parameter sets come once, in a buffer of their own, and never with a key frame. */
  private static final class VideoEncoding implements FakeCodec.Work {
    private final FakeCodec codec;
    private final H264Encoder encoder;
    private final Scaler scaler = new Scaler();
    private boolean gaveParameterSets;

    VideoEncoding(FakeCodec codec) {
      this.codec = codec;
      MediaFormat format = codec.format;
      Size size =
          new Size(
              format.getInteger(MediaFormat.KEY_WIDTH), format.getInteger(MediaFormat.KEY_HEIGHT));
      encoder =
          new H264Encoder(size, format.getInteger(MediaFormat.KEY_FRAME_RATE), 2_500_000, false);
    }

    @Override
    public void take(byte[] unused, long timeMicros) {
      encoder.onTargetRate(codec.bitsPerSecond);
      if (codec.keyFrameWanted) {
        codec.keyFrameWanted = false;
        encoder.onKeyFrameRequest();
      }
      encoder
          .encode(scaler.fromImage(codec.picture.toRgb()))
          .ifPresent(frame -> emit(frame.bytes(), frame.type(), timeMicros));
    }

    private void emit(byte[] frame, FrameType type, long timeMicros) {
      if (type != FrameType.KEY) {
        codec.emit(frame, timeMicros, 0);
        return;
      }
      ByteBuffer bytes = ByteBuffer.wrap(frame);
      int slice = 0;
      while (bytes.getInt(slice) != 1 || (frame[slice + Integer.BYTES] & 0x1f) != IDR_SLICE) {
        slice++;
      }
      if (!gaveParameterSets) {
        gaveParameterSets = true;
        codec.emit(Arrays.copyOf(frame, slice), 0, MediaCodec.BUFFER_FLAG_CODEC_CONFIG);
      }
      byte[] slices = Arrays.copyOfRange(frame, slice, frame.length);
      codec.emit(slices, timeMicros, MediaCodec.BUFFER_FLAG_KEY_FRAME);
    }

    @Override
    public void close() {
      encoder.close();
      scaler.close();
    }
  }

  /** It reports the size padded to whole macroblocks, with a crop. */
  private final class VideoDecoding implements FakeCodec.Work {
    private final FakeCodec codec;
    private final H264Decoder decoder = new H264Decoder();
    private boolean gaveFormat;

    VideoDecoding(FakeCodec codec) {
      this.codec = codec;
    }

    @Override
    public void take(byte[] frame, long timeMicros) {
      ByteBuffer sets = gaveFormat ? ByteBuffer.allocate(0) : codec.format.getByteBuffer("csd-0");
      ByteBuffer input = ByteBuffer.allocate(sets.remaining() + frame.length);
      Picture picture = decoder.decode(input.put(sets).put(frame).array()).orElseThrow();
      if (!gaveFormat) {
        gaveFormat = true;
        MediaFormat format =
            MediaFormat.createVideoFormat(
                "video/raw", (picture.width() + 15) & -16, (picture.height() + 15) & -16);
        format.setInteger("crop-left", 0);
        format.setInteger("crop-top", 0);
        format.setInteger("crop-right", picture.width() - 1);
        format.setInteger("crop-bottom", picture.height() - 1);
        codec.emitFormat(format);
      }
      drawn.add(describe(picture));
      codec.emit(new byte[1], timeMicros, 0);
    }

    @Override
    public void close() {
      decoder.close();
    }
  }

  /** It gives its header first, and times its packets by counting samples from the first. */
  private static final class AudioEncoding implements FakeCodec.Work {
    private final FakeCodec codec;
    private final OpusEncoder encoder = new OpusEncoder();
    private long nextMicros = -1;

    AudioEncoding(FakeCodec codec) {
      this.codec = codec;
      encoder.onTargetRate(codec.bitsPerSecond);
    }

    @Override
    public void take(byte[] sound, long timeMicros) {
      if (nextMicros < 0) {
        nextMicros = timeMicros;
        codec.emit("AOPUSHDR".getBytes(US_ASCII), 0, MediaCodec.BUFFER_FLAG_CODEC_CONFIG);
      }
      codec.emit(encoder.encode(Tone.samplesOf(sound)), nextMicros, 0);
      nextMicros += Opus.FRAME_MICROS;
    }

    @Override
    public void close() {
      encoder.close();
    }
  }

  /** It needs three buffers of configuration before the first packet. */
  private static final class AudioDecoding implements FakeCodec.Work {
    private final FakeCodec codec;
    private final OpusDecoder decoder = new OpusDecoder();

    AudioDecoding(FakeCodec codec) {
      this.codec = codec;
      assertThat(codec.format.getByteBuffer("csd-0").array())
          .startsWith("OpusHead".getBytes(US_ASCII))
          .hasSizeGreaterThanOrEqualTo(19);
      assertThat(codec.format.getByteBuffer("csd-1").remaining()).isEqualTo(Long.BYTES);
      assertThat(codec.format.getByteBuffer("csd-2").remaining()).isEqualTo(Long.BYTES);
    }

    @Override
    public void take(byte[] packet, long timeMicros) {
      short[] samples = decoder.decode(packet);
      ByteBuffer sound = ByteBuffer.allocate(samples.length * Short.BYTES);
      sound.order(ByteOrder.nativeOrder()).asShortBuffer().put(samples);
      codec.emit(sound.array(), timeMicros, 0);
    }

    @Override
    public void close() {
      decoder.close();
    }
  }
}
