package dev.punctual.android.internal.video;

import android.media.Image;
import android.media.MediaCodec;
import android.media.MediaFormat;
import android.os.Handler;
import android.util.Size;
import dev.punctual.android.internal.codec.AsyncCodec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.FrameType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Encodes pictures as H.264 at the rate that the SDK asks for, and at a size and frame rate that
 * suit it. Any thread may steer it; the rest happens on its handler's thread.
 */
public final class VideoEncoder implements EncoderListener, AsyncCodec.Owner {
  /** Takes the encoded frames. */
  public interface Sink {
    void accept(ByteBuffer frame, long presentationMicros, FrameType type);
  }

  /** Some encoders take only whole macroblocks. */
  static final int MACROBLOCK_PIXELS = 16;

  private final Handler handler;
  private final Sink sink;
  private final Consumer<String> onProblem;
  private final PictureCopier copier = new PictureCopier();
  private final Quality quality = new Quality();
  private @Nullable AsyncCodec codec;
  private @Nullable Size size;
  private byte[] parameterSets = {};
  private int bitsPerSecond;
  private int settingsRefused;
  private boolean codecHasWorked;
  private long nextPictureMicros;

  public VideoEncoder(Handler handler, Sink sink, Consumer<String> onProblem) {
    this.handler = handler;
    this.sink = sink;
    this.onProblem = onProblem;
  }

  @Override
  public void onTargetRate(long target) {
    handler.post(
        () -> {
          bitsPerSecond = Math.toIntExact(target);
          if (target == 0) {
            releaseCodec();
          } else if (codec != null) {
            codec.setParameter(MediaCodec.PARAMETER_KEY_VIDEO_BITRATE, bitsPerSecond);
          }
        });
  }

  @Override
  public void onKeyFrameRequest() {
    handler.post(
        () -> {
          if (codec != null) {
            codec.setParameter(MediaCodec.PARAMETER_KEY_REQUEST_SYNC_FRAME, 0);
          }
        });
  }

  /** Encodes the picture turned clockwise by {@code degrees}, unless video is paused. */
  void encode(Image picture, int degrees, long presentationMicros) {
    if (bitsPerSecond == 0 || hasGivenUp()) {
      return;
    }
    if (codec == null) {
      quality.reset(bitsPerSecond, presentationMicros);
    } else if (quality.follow(bitsPerSecond, presentationMicros)) {
      releaseCodec();
    }
    Size wanted = outputSize(picture, degrees);
    if (!wanted.equals(size)) {
      restart(wanted, presentationMicros);
    }
    // The camera's pictures come a little early or late, so allow for that.
    long periodMicros = 1_000_000 / quality.framesPerSecond();
    if (codec != null && presentationMicros >= nextPictureMicros - periodMicros / 4) {
      nextPictureMicros =
          Math.max(nextPictureMicros, presentationMicros - periodMicros / 2) + periodMicros;
      int sizeBytes = wanted.getWidth() * wanted.getHeight() * 3 / 2;
      codec.offerPicture(
          input -> copier.copy(picture, input, wanted, degrees), sizeBytes, presentationMicros);
    }
  }

  /** Frees the codec. The next picture starts another, with a key frame. */
  void stop() {
    releaseCodec();
    settingsRefused = 0;
  }

  @Override
  public void onOutput(ByteBuffer data, MediaCodec.BufferInfo info) {
    if ((info.flags & MediaCodec.BUFFER_FLAG_CODEC_CONFIG) != 0) {
      parameterSets = bytesOf(data);
      return;
    }
    codecHasWorked = true;
    if ((info.flags & MediaCodec.BUFFER_FLAG_KEY_FRAME) != 0) {
      sink.accept(withParameterSets(bytesOf(data)), info.presentationTimeUs, FrameType.KEY);
    } else {
      sink.accept(data, info.presentationTimeUs, FrameType.DELTA);
    }
  }

  /**
   * A codec that fails before its first frame has refused its settings, however late it says so.
   */
  @Override
  public void onCodecFailed(String cause) {
    releaseCodec();
    if (!codecHasWorked) {
      settingsRefused++;
    }
    if (hasGivenUp() && quality.avoidThisSize()) {
      settingsRefused = 0;
    } else if (hasGivenUp()) {
      onProblem.accept(cause);
    }
  }

  private boolean hasGivenUp() {
    return settingsRefused == EncoderSettings.BEST_FIRST.size();
  }

  private Size outputSize(Image picture, int degrees) {
    int longSide = Math.max(picture.getWidth(), picture.getHeight());
    double scale = Math.min(1, (double) quality.longSidePixels() / longSide);
    int width = wholeMacroblocks(scale * picture.getWidth());
    int height = wholeMacroblocks(scale * picture.getHeight());
    return degrees % 180 == 0 ? new Size(width, height) : new Size(height, width);
  }

  private static int wholeMacroblocks(double pixels) {
    return MACROBLOCK_PIXELS * (int) Math.max(1, Math.round(pixels / MACROBLOCK_PIXELS));
  }

  private void restart(Size wanted, long nowMicros) {
    releaseCodec();
    codecHasWorked = false;
    nextPictureMicros = nowMicros;
    MediaFormat format =
        EncoderSettings.BEST_FIRST
            .get(settingsRefused)
            .format(wanted, quality.framesPerSecond(), bitsPerSecond);
    try {
      codec = AsyncCodec.encoder(format, handler, this);
      size = wanted;
    } catch (IOException e) {
      onCodecFailed(String.valueOf(e.getMessage()));
    }
  }

  /**
   * Most encoders give the sets only once, but a newcomer must be able to start at any key frame.
   */
  private ByteBuffer withParameterSets(byte[] keyFrame) {
    if (AnnexB.parameterSets(keyFrame).length > 0) {
      return ByteBuffer.wrap(keyFrame);
    }
    ByteBuffer whole = ByteBuffer.allocate(parameterSets.length + keyFrame.length);
    return whole.put(parameterSets).put(keyFrame).flip();
  }

  private void releaseCodec() {
    if (codec != null) {
      codec.close();
    }
    codec = null;
    size = null;
  }

  private static byte[] bytesOf(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    return bytes;
  }
}
