package dev.punctual.android.internal.video;

import android.media.MediaCodecInfo.CodecCapabilities;
import android.media.MediaCodecInfo.CodecProfileLevel;
import android.media.MediaCodecInfo.EncoderCapabilities;
import android.media.MediaFormat;
import android.util.Size;
import java.util.List;

/** What to ask of an H.264 encoder. Some refuse a forced profile, and some a constant rate. */
record EncoderSettings(boolean forcesBaseline, boolean constantRate) {
  static final List<EncoderSettings> BEST_FIRST =
      List.of(
          new EncoderSettings(true, true),
          new EncoderSettings(false, true),
          new EncoderSettings(true, false),
          new EncoderSettings(false, false));

  /** Long, because the SDK asks for a key frame whenever one is needed. */
  private static final int KEY_FRAME_INTERVAL_SECONDS = 60;

  MediaFormat format(Size size, int framesPerSecond, int bitsPerSecond) {
    MediaFormat format =
        MediaFormat.createVideoFormat(
            MediaFormat.MIMETYPE_VIDEO_AVC, size.getWidth(), size.getHeight());
    format.setInteger(MediaFormat.KEY_COLOR_FORMAT, CodecCapabilities.COLOR_FormatYUV420Flexible);
    format.setInteger(MediaFormat.KEY_BIT_RATE, bitsPerSecond);
    format.setInteger(MediaFormat.KEY_FRAME_RATE, framesPerSecond);
    format.setInteger(MediaFormat.KEY_I_FRAME_INTERVAL, KEY_FRAME_INTERVAL_SECONDS);
    format.setInteger(MediaFormat.KEY_PRIORITY, 0); // Real time.
    format.setInteger(MediaFormat.KEY_MAX_B_FRAMES, 0); // Another profile would allow them.
    if (forcesBaseline) {
      format.setInteger(MediaFormat.KEY_PROFILE, CodecProfileLevel.AVCProfileBaseline);
      format.setInteger(MediaFormat.KEY_LEVEL, CodecProfileLevel.AVCLevel31);
    }
    if (constantRate) {
      format.setInteger(MediaFormat.KEY_BITRATE_MODE, EncoderCapabilities.BITRATE_MODE_CBR);
    }
    return format;
  }
}
