package dev.punctual.desktop.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_ANSI;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_DATA_FRAME_CROPPING;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_side_data_get;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_find_decoder;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_parameters_to_context;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_receive_frame;
import static org.bytedeco.ffmpeg.global.avcodec.avcodec_send_packet;
import static org.bytedeco.ffmpeg.global.avdevice.avdevice_register_all;
import static org.bytedeco.ffmpeg.global.avformat.av_find_best_stream;
import static org.bytedeco.ffmpeg.global.avformat.av_find_input_format;
import static org.bytedeco.ffmpeg.global.avformat.av_guess_sample_aspect_ratio;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_EAGAIN;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_EOF;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.AV_FRAME_DATA_DISPLAYMATRIX;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_side_data;
import static org.bytedeco.ffmpeg.global.avutil.av_q2d;

import dev.punctual.media.TrackKind;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacketSideData;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVFrameSideData;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** Decodes the main video or audio stream of a file or a device, frame by frame. */
public final class StreamReader implements AutoCloseable {
  private static final long USUAL_FRAME_MICROS = 40_000;

  private final Demuxer demuxer;
  private final AVStream stream;
  private final Coder coder;
  private final Resampler resampler = new Resampler();
  private Framing framing = Framing.of(null, null);
  private long timeMicros;
  private long frameMicros;
  private int errors;

  private StreamReader(Demuxer demuxer, AVStream stream, AVCodec codec) {
    this.demuxer = demuxer;
    this.stream = stream;
    coder =
        new Coder(
            codec,
            context -> {
              avcodec_parameters_to_context(context, stream.codecpar());
              context.pkt_timebase(stream.time_base()).thread_count(2);
            });
  }

  /** Opens a file; empty if it has no such stream. */
  public static Optional<StreamReader> openFile(Path file, TrackKind kind) {
    return open(Demuxer.openFile(file), kind, file + " is not a media file that ffmpeg can read");
  }

  /** Opens a video device through one of ffmpeg's drivers, such as {@code v4l2}. */
  public static StreamReader openDevice(String driver, String device) {
    try {
      avdevice_register_all();
    } catch (LinkageError e) {
      throw new CodecException(
          "cannot load ffmpeg's device library, which on Linux needs libpulse, libasound and libxcb",
          e);
    }
    String failure = "cannot open the camera " + device;
    return Optional.ofNullable(av_find_input_format(driver))
        .map(format -> Demuxer.open(device, format, Map.of("framerate", "30"), failure))
        .flatMap(demuxer -> open(demuxer, TrackKind.VIDEO, failure))
        .orElseThrow(() -> new CodecException(failure));
  }

  private static Optional<StreamReader> open(Demuxer demuxer, TrackKind kind, String failure) {
    AVFormatContext input = demuxer.input;
    StreamReader reader = null;
    try {
      int type = kind == TrackKind.VIDEO ? AVMEDIA_TYPE_VIDEO : AVMEDIA_TYPE_AUDIO;
      int index = av_find_best_stream(input, type, -1, -1, (PointerPointer<?>) null, 0);
      // ffmpeg would show a text file as a video of a terminal.
      if (index >= 0 && input.streams(index).codecpar().codec_id() != AV_CODEC_ID_ANSI) {
        AVCodec codec = avcodec_find_decoder(input.streams(index).codecpar().codec_id());
        if (codec == null) {
          throw new CodecException(failure + ": it has no decoder for it");
        }
        reader = new StreamReader(demuxer, input.streams(index), codec);
      }
      return Optional.ofNullable(reader);
    } finally {
      if (reader == null) {
        demuxer.close();
      }
    }
  }

  /** Moves to the next frame, passing over damaged ones; false at the end. */
  public boolean next() {
    while (true) {
      int result = avcodec_receive_frame(coder.context, coder.frame);
      if (result >= 0) {
        describe(coder.frame);
        return true;
      }
      if (result == AVERROR_EOF || !feedDecoder()) {
        return false;
      }
      errors += result == AVERROR_EAGAIN() ? 0 : 1;
    }
  }

  private void describe(AVFrame frame) {
    long stamp = frame.best_effort_timestamp();
    timeMicros = stamp == AV_NOPTS_VALUE ? timeMicros + frameMicros : toMicros(stamp);
    frameMicros = frame.duration() > 0 ? toMicros(frame.duration()) : USUAL_FRAME_MICROS;
    if (frame.width() == 0) {
      return;
    }
    frame.sample_aspect_ratio(av_guess_sample_aspect_ratio(demuxer.input, stream, frame));
    AVFrameSideData matrix = av_frame_get_side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX);
    // A matrix inside the stream comes with a key frame, and holds until the next.
    if (matrix != null || (frame.flags() & AVFrame.AV_FRAME_FLAG_KEY) != 0) {
      framing =
          Framing.of(
              sideData(AV_PKT_DATA_FRAME_CROPPING),
              matrix == null ? sideData(AV_PKT_DATA_DISPLAYMATRIX) : matrix.data());
    }
  }

  private @Nullable BytePointer sideData(int type) {
    AVCodecParameters codec = stream.codecpar();
    AVPacketSideData found =
        av_packet_side_data_get(codec.coded_side_data(), codec.nb_coded_side_data(), type);
    return found == null ? null : found.data();
  }

  private long toMicros(long stamp) {
    return Math.round(stamp * av_q2d(stream.time_base()) * 1e6);
  }

  /** Gives the decoder a packet, or the end of the input; false if it has had that already. */
  private boolean feedDecoder() {
    while (demuxer.read(coder.packet)) {
      if (coder.packet.stream_index() == stream.index()) {
        errors += avcodec_send_packet(coder.context, coder.packet) < 0 ? 1 : 0;
        return true;
      }
    }
    return avcodec_send_packet(coder.context, null) != AVERROR_EOF;
  }

  /** The current frame's time from the start of the file. */
  public long timeMicros() {
    return timeMicros;
  }

  /** The length of the whole file, with all its streams, once it has been read to its end. */
  public long lengthMicros() {
    return demuxer.endMicros() > 0 ? demuxer.endMicros() : timeMicros + frameMicros;
  }

  /** How many damaged frames have been passed over. */
  public int errors() {
    return errors;
  }

  /** The current video frame, as it is stored. */
  public Picture picture() {
    return new Picture(coder.frame);
  }

  /** How to show the current video frame. */
  public Framing framing() {
    return framing;
  }

  /** The current audio frame, as 48 kHz mono. */
  public short[] samples() {
    return resampler.convert(coder.frame);
  }

  @Override
  public void close() {
    resampler.close();
    coder.close();
    demuxer.close();
  }
}
