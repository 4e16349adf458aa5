package dev.punctual.desktop.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_encoder_by_name;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_MPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_SMPTE170M;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_I;
import static org.bytedeco.ffmpeg.global.avutil.AV_PICTURE_TYPE_NONE;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;
import static org.bytedeco.ffmpeg.global.avutil.av_make_q;

import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.bytedeco.ffmpeg.avutil.AVFrame;

/**
 * Constrained-baseline H.264 that a track can steer: pass it to {@code MediaSession.publish}. The
 * listener's methods may be called on any thread, and take effect at the next picture.
 */
public final class H264Encoder implements EncoderListener, AutoCloseable {
  private final Size size;
  private final long maxBitsPerSecond;
  private final Scaler scaler = new Scaler();
  private final Coder coder;
  private final OpenH264 settings;
  private final AtomicBoolean keyFrameWanted = new AtomicBoolean();
  private volatile long targetBitsPerSecond;
  private long appliedBitsPerSecond;
  private long pictures;

  /**
   * Opens an encoder, which is paused until it is given a rate.
   *
   * @param layered makes every other frame discardable, at some cost in quality
   */
  public H264Encoder(Size size, int framesPerSecond, long maxBitsPerSecond, boolean layered) {
    this.size = size;
    this.maxBitsPerSecond = maxBitsPerSecond;
    coder =
        new Coder(
            avcodec_find_encoder_by_name("libopenh264"),
            context -> {
              context.width(size.width()).height(size.height()).pix_fmt(AV_PIX_FMT_YUV420P);
              // Players guess the matrix from the size unless it is named.
              context.colorspace(AVCOL_SPC_SMPTE170M).color_range(AVCOL_RANGE_MPEG);
              context.time_base(av_make_q(1, framesPerSecond));
              // The level is chosen for this rate, and caps any that is set later.
              context.bit_rate(maxBitsPerSecond).rc_max_rate(2 * maxBitsPerSecond);
              // Key frames come only on request.
              context.gop_size(0);
              context.qmin(10).qmax(51);
              Coder.setOption(context, "profile", "constrained_baseline");
              Coder.setOption(context, "coder", "cavlc");
              Coder.setOption(context, "rc_mode", "bitrate");
              // When the coarsest quantiser is still too much, only skipping holds the rate.
              Coder.setOption(context, "allow_skip_frames", "1");
            });
    settings = new OpenH264(coder.context);
    if (layered) {
      settings.setTemporalLayers(2);
    }
  }

  /** What to announce. Every key frame carries its own parameter sets. */
  public Codec codec() {
    return Codec.video(H264Decoder.CODEC_NAME, size.width(), size.height());
  }

  @Override
  public void onTargetRate(long bitsPerSecond) {
    targetBitsPerSecond = Math.min(bitsPerSecond, maxBitsPerSecond);
  }

  @Override
  public void onKeyFrameRequest() {
    keyFrameWanted.set(true);
  }

  /** True if the next picture is to be a key frame. */
  public boolean owesKeyFrame() {
    return keyFrameWanted.get();
  }

  /** Encodes a picture of any size and format; empty if it is paused or skips the picture. */
  public Optional<EncodedFrame> encode(Picture picture) {
    long rate = targetBitsPerSecond;
    if (rate == 0) {
      return Optional.empty();
    }
    if (rate != appliedBitsPerSecond) {
      settings.setRate((int) rate);
      appliedBitsPerSecond = rate;
    }
    AVFrame frame = scaler.toYuv(picture, size).frame;
    frame.pts(pictures++);
    boolean key = keyFrameWanted.getAndSet(false);
    frame.pict_type(key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE);
    byte[] bytes = coder.encode(frame);
    if (key && bytes.length == 0) {
      keyFrameWanted.set(true);
    }
    return bytes.length == 0 ? Optional.empty() : Optional.of(new EncodedFrame(bytes));
  }

  @Override
  public void close() {
    coder.close();
    scaler.close();
  }
}
