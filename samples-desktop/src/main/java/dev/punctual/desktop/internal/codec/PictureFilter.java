package dev.punctual.desktop.internal.codec;

import static org.bytedeco.ffmpeg.global.avfilter.av_buffersink_get_frame;
import static org.bytedeco.ffmpeg.global.avfilter.av_buffersrc_write_frame;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_alloc;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_config;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_free;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_get_filter;
import static org.bytedeco.ffmpeg.global.avfilter.avfilter_graph_parse_ptr;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_ARIB_STD_B67;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_TRC_SMPTE2084;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_unref;

import java.awt.Insets;
import java.util.Locale;
import java.util.StringJoiner;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterInOut;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.jspecify.annotations.Nullable;

/**
 * Turns a file's or a camera's pictures into what they are meant to look like: upright, with square
 * pixels, progressive and in the ordinary dynamic range. Any of that may change at any picture.
 */
public final class PictureFilter implements AutoCloseable {
  private static final String TONE_MAPPING =
      "zscale=transfer=linear:npl=203,format=gbrpf32le,zscale=primaries=bt709,"
          + "tonemap=mobius:desat=0,zscale=transfer=bt709:matrix=170m:range=tv";

  private final Size box;
  private final AVFrame output = av_frame_alloc();
  private @Nullable AVFilterGraph graph;
  private String description = "";

  /** Pictures are made no larger than the box. */
  public PictureFilter(Size box) {
    this.box = box;
  }

  public Picture apply(Picture picture, Framing framing) {
    AVFilterGraph filters = graphFor(describe(picture, framing));
    AVFilterContext source = avfilter_graph_get_filter(filters, "buffer@in");
    AVFilterContext sink = avfilter_graph_get_filter(filters, "buffersink@out");
    av_frame_unref(output);
    check(av_buffersrc_write_frame(source, picture.frame));
    check(av_buffersink_get_frame(sink, output));
    return new Picture(output);
  }

  private String describe(Picture picture, Framing framing) {
    AVFrame frame = picture.frame;
    StringJoiner chain = new StringJoiner(",");
    chain.add(
        String.format(
            Locale.ROOT,
            "buffer@in=video_size=%dx%d:pix_fmt=%d:colorspace=%d:range=%d:time_base=1/1000",
            frame.width(),
            frame.height(),
            frame.format(),
            frame.colorspace(),
            frame.color_range()));
    Insets margins = framing.margins();
    int width = frame.width() - margins.left - margins.right;
    int height = frame.height() - margins.top - margins.bottom;
    if (width <= 0 || height <= 0 || width > frame.width() || height > frame.height()) {
      width = frame.width();
      height = frame.height();
    } else {
      chain.add("crop=" + width + ":" + height + ":" + margins.left + ":" + margins.top);
    }
    if ((frame.flags() & AVFrame.AV_FRAME_FLAG_INTERLACED) != 0 && height > 2) {
      chain.add("field=top");
    }
    int shownWidth = (int) ((long) width * picture.displaySize().width() / frame.width());
    Size stored = new Size(shownWidth, height).within(framing.transposed() ? box.turned() : box);
    chain.add("scale=" + stored.width() + ":" + stored.height() + ":flags=bilinear");
    if (frame.color_trc() == AVCOL_TRC_SMPTE2084 || frame.color_trc() == AVCOL_TRC_ARIB_STD_B67) {
      // What HDR leaves unsaid is BT.2020.
      chain.add("format=gbrp16le,setparams=color_primaries=bt2020").add(TONE_MAPPING);
    }
    chain.add("format=pix_fmts=yuv420p:color_spaces=smpte170m:color_ranges=tv");
    chain.add(framing.transposed() ? "transpose=cclock_flip" : "null");
    chain.add(framing.mirroredAcross() ? "hflip" : "null");
    chain.add(framing.mirroredDown() ? "vflip" : "null");
    return chain.add("setsar=1,buffersink@out").toString();
  }

  private AVFilterGraph graphFor(String wanted) {
    if (graph == null || !wanted.equals(description)) {
      freeGraph();
      graph = avfilter_graph_alloc().nb_threads(1);
      check(avfilter_graph_parse_ptr(graph, wanted, (AVFilterInOut) null, null, null));
      check(avfilter_graph_config(graph, null));
      description = wanted;
    }
    return graph;
  }

  private static void check(int result) {
    Ffmpeg.check(result, "cannot convert a picture");
  }

  private void freeGraph() {
    if (graph != null) {
      avfilter_graph_free(graph);
    }
    description = "";
  }

  @Override
  public void close() {
    freeGraph();
    av_frame_free(output);
  }
}
