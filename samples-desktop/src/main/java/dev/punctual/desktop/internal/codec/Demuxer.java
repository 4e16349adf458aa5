package dev.punctual.desktop.internal.codec;

import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_AAC;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_DISCARD;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_unref;
import static org.bytedeco.ffmpeg.global.avformat.AVFMT_TS_DISCONT;
import static org.bytedeco.ffmpeg.global.avformat.av_read_frame;
import static org.bytedeco.ffmpeg.global.avformat.avformat_close_input;
import static org.bytedeco.ffmpeg.global.avformat.avformat_find_stream_info;
import static org.bytedeco.ffmpeg.global.avformat.avformat_open_input;
import static org.bytedeco.ffmpeg.global.avutil.AVERROR_EAGAIN;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.AV_NOPTS_VALUE;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_make_q;
import static org.bytedeco.ffmpeg.global.avutil.av_rescale_q;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVInputFormat;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** The packets of a file or a device, with times that run on where a joined file's jump. */
final class Demuxer implements AutoCloseable {
  /** A longer hole in every stream is a join, in a format that may have joins. */
  private static final long LONGEST_HOLE_MICROS = 10_000_000;

  private static final long LONGEST_STEP_BACK_MICROS = 100_000;

  /** Without decoding times, reordered pictures step back too. */
  private static final long LONGEST_REORDERING_MICROS = 1_000_000;

  private static final class Position {
    long shiftMicros;
    long lastMicros = Long.MIN_VALUE / 2;
  }

  final AVFormatContext input;
  private final AVRational micros = av_make_q(1, 1_000_000);
  private final Map<Integer, Position> positions = new HashMap<>();
  private final Map<Integer, AdtsTimes> adts = new HashMap<>();
  private long newestShiftMicros;
  private long endMicros;

  private Demuxer(AVFormatContext input) {
    this.input = input;
    newestShiftMicros = input.start_time() == AV_NOPTS_VALUE ? 0 : -input.start_time();
  }

  /** Opens a file. A playlist may name only other files. */
  static Demuxer openFile(Path file) {
    String failure = file + " is not a media file that ffmpeg can read";
    return open("file:" + file, null, Map.of("protocol_whitelist", "file"), failure);
  }

  static Demuxer open(
      String url, @Nullable AVInputFormat format, Map<String, String> options, String failure) {
    AVFormatContext input = new AVFormatContext(null);
    AVDictionary dictionary = Ffmpeg.dictionary(options);
    int opened = avformat_open_input(input, url, format, dictionary);
    av_dict_free(dictionary);
    Ffmpeg.check(opened, failure);
    int probed = avformat_find_stream_info(input, (PointerPointer<?>) null);
    if (probed < 0) {
      avformat_close_input(input);
    }
    Ffmpeg.check(probed, failure);
    return new Demuxer(input);
  }

  /** Reads the next packet of any stream, with times from the file's start; false at the end. */
  boolean read(AVPacket packet) {
    av_packet_unref(packet);
    int result = av_read_frame(input, packet);
    while (result == AVERROR_EAGAIN() && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(2_000_000);
      result = av_read_frame(input, packet);
    }
    if (result >= 0) {
      AVStream stream = input.streams(packet.stream_index());
      int type = stream.codecpar().codec_type();
      if (stream.codecpar().codec_id() == AV_CODEC_ID_AAC) {
        adts.computeIfAbsent(stream.index(), index -> new AdtsTimes())
            .correct(packet, stream.time_base());
      }
      boolean timed = packet.dts() != AV_NOPTS_VALUE || packet.pts() != AV_NOPTS_VALUE;
      if (timed && (type == AVMEDIA_TYPE_VIDEO || type == AVMEDIA_TYPE_AUDIO)) {
        retime(packet, stream.time_base());
      }
    }
    return result >= 0;
  }

  private void retime(AVPacket packet, AVRational unit) {
    boolean inOrder = packet.dts() != AV_NOPTS_VALUE;
    long stampMicros = av_rescale_q(inOrder ? packet.dts() : packet.pts(), unit, micros);
    long shiftMicros =
        shiftFor(
            packet.stream_index(),
            stampMicros,
            inOrder ? LONGEST_STEP_BACK_MICROS : LONGEST_REORDERING_MICROS);
    long shift = av_rescale_q(shiftMicros, micros, unit);
    if (inOrder) {
      packet.dts(packet.dts() + shift);
    }
    if (packet.pts() != AV_NOPTS_VALUE) {
      packet.pts(packet.pts() + shift);
    }
    if ((packet.flags() & AV_PKT_FLAG_DISCARD) == 0) {
      long end = Math.max(packet.pts(), packet.dts()) + packet.duration();
      endMicros = Math.max(endMicros, av_rescale_q(end, unit, micros));
    }
  }

  /** The first stream to reach a join sets the shift and the others take it, so they keep step. */
  private long shiftFor(int stream, long stampMicros, long longestStepBackMicros) {
    Position position = positions.get(stream);
    if (position == null) {
      position = new Position();
      position.shiftMicros = newestShiftMicros;
      positions.put(stream, position);
    }
    long timeMicros = stampMicros + position.shiftMicros;
    long newestMicros = stampMicros + newestShiftMicros;
    boolean mayJoin = (input.iformat().flags() & AVFMT_TS_DISCONT) != 0;
    if (Math.abs(newestMicros - endMicros) < Math.abs(timeMicros - endMicros)
        && Math.abs(newestMicros - endMicros) < LONGEST_HOLE_MICROS) {
      position.shiftMicros = newestShiftMicros;
    } else if (timeMicros < position.lastMicros - longestStepBackMicros
        || (mayJoin && timeMicros > endMicros + LONGEST_HOLE_MICROS)) {
      newestShiftMicros = endMicros - stampMicros;
      position.shiftMicros = newestShiftMicros;
    }
    position.lastMicros = stampMicros + position.shiftMicros;
    return position.shiftMicros;
  }

  /** Where the packets so far end. What a joined or cut file says of its length is wrong. */
  long endMicros() {
    return endMicros;
  }

  @Override
  public void close() {
    avformat_close_input(input);
  }
}
