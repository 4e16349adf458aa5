package dev.punctual.desktop.internal.codec;

import static java.util.Objects.requireNonNull;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_H264;
import static org.bytedeco.ffmpeg.global.avcodec.AV_CODEC_ID_OPUS;
import static org.bytedeco.ffmpeg.global.avcodec.AV_INPUT_BUFFER_PADDING_SIZE;
import static org.bytedeco.ffmpeg.global.avcodec.AV_PKT_FLAG_KEY;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_alloc;
import static org.bytedeco.ffmpeg.global.avcodec.av_packet_free;
import static org.bytedeco.ffmpeg.global.avformat.AVIO_FLAG_WRITE;
import static org.bytedeco.ffmpeg.global.avformat.av_write_frame;
import static org.bytedeco.ffmpeg.global.avformat.av_write_trailer;
import static org.bytedeco.ffmpeg.global.avformat.avformat_alloc_output_context2;
import static org.bytedeco.ffmpeg.global.avformat.avformat_free_context;
import static org.bytedeco.ffmpeg.global.avformat.avformat_new_stream;
import static org.bytedeco.ffmpeg.global.avformat.avformat_write_header;
import static org.bytedeco.ffmpeg.global.avformat.avio_close;
import static org.bytedeco.ffmpeg.global.avformat.avio_flush;
import static org.bytedeco.ffmpeg.global.avformat.avio_open;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_MPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_SMPTE170M;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_AUDIO;
import static org.bytedeco.ffmpeg.global.avutil.AVMEDIA_TYPE_VIDEO;
import static org.bytedeco.ffmpeg.global.avutil.av_channel_layout_default;
import static org.bytedeco.ffmpeg.global.avutil.av_dict_free;
import static org.bytedeco.ffmpeg.global.avutil.av_make_q;
import static org.bytedeco.ffmpeg.global.avutil.av_mallocz;
import static org.bytedeco.ffmpeg.global.avutil.av_rescale_q;

import dev.punctual.media.FrameType;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/**
 * Writes Opus, with or without H.264, into a file that plays up to the last {@link #flush} whatever
 * becomes of the process. Times count from zero.
 */
public final class MediaFileWriter implements AutoCloseable {
  private static final Map<String, String> FORMATS =
      Map.of("mkv", "matroska", "mp4", "mp4", "ts", "mpegts");

  /**
   * An MP4 is written in fragments that stand alone, and gets its usual index when it is closed.
   */
  private static final String MP4_FLAGS = "frag_custom+empty_moov+default_base_moof";

  private final Path file;
  private final AVFormatContext output = new AVFormatContext(null);
  private final AVPacket packet = av_packet_alloc();
  private final AVRational micros = av_make_q(1, 1_000_000);
  private final AVStream audio;
  private @Nullable AVStream video;
  private boolean started;

  /** Picks the format by the file's extension. The file is not touched until {@link #start}. */
  public MediaFileWriter(Path file) {
    this.file = file;
    check(avformat_alloc_output_context2(output, null, formatOf(file), null));
    audio = avformat_new_stream(output, null).time_base(av_make_q(1, Opus.SAMPLE_RATE_HERTZ));
    AVCodecParameters codec = audio.codecpar();
    codec.codec_type(AVMEDIA_TYPE_AUDIO).codec_id(AV_CODEC_ID_OPUS);
    codec.sample_rate(Opus.SAMPLE_RATE_HERTZ).frame_size(Opus.FRAME_SAMPLES);
    av_channel_layout_default(codec.ch_layout(), 1);
    setConfiguration(codec, Opus.codec().configuration());
  }

  /**
   * The format that a file's extension stands for.
   *
   * @throws CodecException if there is none
   */
  public static String formatOf(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    String format = FORMATS.get(name.substring(name.lastIndexOf('.') + 1));
    if (format == null) {
      throw new CodecException("cannot record to " + file + ": name it .mkv, .mp4 or .ts");
    }
    return format;
  }

  /** Gives each audio packet of a file that this class wrote without video to the consumer. */
  public static void readSound(Path file, Consumer<byte[]> consumer) {
    AVPacket packet = av_packet_alloc();
    try (Demuxer demuxer = Demuxer.openFile(file)) {
      while (demuxer.read(packet)) {
        byte[] frame = new byte[packet.size()];
        packet.data().get(frame);
        consumer.accept(frame);
      }
    } finally {
      av_packet_free(packet);
    }
  }

  /** Adds a video stream like the given key frame, before the start. */
  public void addVideo(Size size, EncodedFrame keyFrame) {
    video = avformat_new_stream(output, null).time_base(av_make_q(1, 90_000));
    AVCodecParameters codec = video.codecpar();
    codec.codec_type(AVMEDIA_TYPE_VIDEO).codec_id(AV_CODEC_ID_H264);
    codec.width(size.width()).height(size.height());
    codec.color_space(AVCOL_SPC_SMPTE170M).color_range(AVCOL_RANGE_MPEG);
    setConfiguration(codec, keyFrame.parameterSets());
  }

  private static void setConfiguration(AVCodecParameters codec, byte[] bytes) {
    BytePointer copy = new BytePointer(av_mallocz(bytes.length + AV_INPUT_BUFFER_PADDING_SIZE));
    codec.extradata(copy.put(bytes, 0, bytes.length)).extradata_size(bytes.length);
  }

  /** Creates the file. */
  public void start() {
    AVIOContext io = new AVIOContext(null);
    check(avio_open(io, "file:" + file, AVIO_FLAG_WRITE));
    output.pb(io);
    String flags = MP4_FLAGS + (io.seekable() == 0 ? "" : "+hybrid_fragmented");
    AVDictionary options = Ffmpeg.dictionary(Map.of("movflags", flags));
    int result = avformat_write_header(output, options);
    av_dict_free(options);
    check(result);
    started = true;
  }

  /** Writes a picture. It must last exactly until the next, or an MP4's fragments do not meet. */
  public void writeVideo(EncodedFrame frame, long fromMicros, long toMicros) {
    write(requireNonNull(video), frame.bytes, fromMicros, toMicros, frame.type() == FrameType.KEY);
  }

  public void writeAudio(byte[] frame, long fromMicros, long toMicros) {
    write(audio, frame, fromMicros, toMicros, true);
  }

  private void write(AVStream stream, byte[] bytes, long fromMicros, long toMicros, boolean key) {
    long stamp = av_rescale_q(fromMicros, micros, stream.time_base());
    Coder.fill(packet, bytes);
    packet.stream_index(stream.index()).pts(stamp).dts(stamp).flags(key ? AV_PKT_FLAG_KEY : 0);
    packet.duration(av_rescale_q(toMicros, micros, stream.time_base()) - stamp);
    // The streams come in step already. ffmpeg's interleaving would hold one back for the other.
    check(av_write_frame(output, packet));
  }

  /** Hands all that was written to the operating system. */
  public void flush() {
    check(av_write_frame(output, null));
    avio_flush(output.pb());
    check(output.pb().error());
  }

  private void check(int result) {
    Ffmpeg.check(result, "cannot record to " + file);
  }

  @Override
  public void close() {
    int finished = started ? av_write_trailer(output) : 0;
    int closed = avio_close(output.pb());
    av_packet_free(packet);
    avformat_free_context(output);
    check(Math.min(finished, closed));
  }
}
