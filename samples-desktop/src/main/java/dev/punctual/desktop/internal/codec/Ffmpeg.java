package dev.punctual.desktop.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.global.avutil.AV_LOG_QUIET;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_set;
import static org.bytedeco.ffmpeg.global.avutil.av_log_set_level;
import static org.bytedeco.ffmpeg.global.avutil.av_strerror;

import com.sun.jna.Native;
import java.util.Map;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avfilter;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.swscale;
import org.bytedeco.javacpp.Loader;

/** Loads ffmpeg, and turns its error codes into exceptions. */
public final class Ffmpeg {
  private Ffmpeg() {}

  /** Loads all but the device library, which only a camera needs. Call it before any codec. */
  public static void load() {
    try {
      Loader.load(avformat.class);
      Loader.load(swscale.class);
      Loader.load(avfilter.class);
      // JNA unpacks its own library on first use, which would hold up the first frames.
      Native.getNativeSize(int.class);
      av_log_set_level(AV_LOG_QUIET);
    } catch (LinkageError e) {
      throw new CodecException(
          "cannot load ffmpeg. The jar holds it only for the platform that built it ("
              + e.getMessage()
              + ")",
          e);
    }
  }

  /** Options for a call. Free them with {@code av_dict_free}. */
  static AVDictionary dictionary(Map<String, String> options) {
    AVDictionary dictionary = new AVDictionary(null);
    options.forEach((key, value) -> av_dict_set(dictionary, key, value, 0));
    return dictionary;
  }

  /** Returns a call's result, or throws if it is an error. */
  static int check(int result, String failure) {
    if (result >= 0) {
      return result;
    }
    byte[] text = new byte[256];
    av_strerror(result, text, text.length);
    throw new CodecException(failure + ": " + new String(text, UTF_8).trim());
  }
}
