package dev.punctual.desktop.internal.codec;

import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_JPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT2020_CL;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT2020_NCL;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_FCC;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_SMPTE240M;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_BGR0;
import static org.bytedeco.ffmpeg.global.avutil.AV_PIX_FMT_YUV420P;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_alloc;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_get_buffer;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_is_writable;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_unref;
import static org.bytedeco.ffmpeg.global.avutil.av_image_copy_plane;
import static org.bytedeco.ffmpeg.global.avutil.av_opt_set_int;
import static org.bytedeco.ffmpeg.global.swscale.SWS_BILINEAR;
import static org.bytedeco.ffmpeg.global.swscale.SWS_CS_BT2020;
import static org.bytedeco.ffmpeg.global.swscale.SWS_CS_FCC;
import static org.bytedeco.ffmpeg.global.swscale.SWS_CS_ITU601;
import static org.bytedeco.ffmpeg.global.swscale.SWS_CS_ITU709;
import static org.bytedeco.ffmpeg.global.swscale.SWS_CS_SMPTE240M;
import static org.bytedeco.ffmpeg.global.swscale.sws_alloc_context;
import static org.bytedeco.ffmpeg.global.swscale.sws_freeContext;
import static org.bytedeco.ffmpeg.global.swscale.sws_getCoefficients;
import static org.bytedeco.ffmpeg.global.swscale.sws_init_context;
import static org.bytedeco.ffmpeg.global.swscale.sws_scale;
import static org.bytedeco.ffmpeg.global.swscale.sws_setColorspaceDetails;

import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import java.util.Arrays;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.swscale.SwsContext;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * Changes pictures' size and format, by the matrix and range that each names. Images are of {@link
 * BufferedImage#TYPE_INT_RGB}, and what it makes for an encoder is BT.601 in the limited range.
 */
public final class Scaler implements AutoCloseable {
  /** Shapes that differ by less than this differ by rounding, and get no bars. */
  private static final double SAME_SHAPE = 0.04;

  private static final int UNITY = 1 << 16;

  private final AVFrame output = av_frame_alloc();
  private final AVFrame boxed = av_frame_alloc();
  private @Nullable SwsContext context;
  private int[] contextIsFor = {};

  /** The picture as an encoder of this size takes it, between black bars if its shape differs. */
  public Picture toYuv(Picture picture, Size size) {
    Size shape = picture.displaySize();
    double widening =
        (double) shape.width() * size.height() / ((double) shape.height() * size.width());
    if (Math.abs(widening - 1) > SAME_SHAPE) {
      int width = Math.max(2, (int) (size.width() * Math.min(1, widening)) & ~1);
      int height = Math.max(2, (int) (size.height() / Math.max(1, widening)) & ~1);
      return betweenBars(convert(picture, width, height, AV_PIX_FMT_YUV420P).frame, size);
    }
    AVFrame frame = picture.frame;
    boolean suits =
        hasShape(frame, size.width(), size.height(), AV_PIX_FMT_YUV420P)
            && matrixOf(frame) == SWS_CS_ITU601
            && frame.color_range() != AVCOL_RANGE_JPEG;
    return suits ? picture : convert(picture, size.width(), size.height(), AV_PIX_FMT_YUV420P);
  }

  /** A black picture, as an encoder of this size takes it. */
  public Picture black(Size size) {
    shape(boxed, size.width(), size.height(), AV_PIX_FMT_YUV420P);
    Pointer.memset(boxed.data(0), 16, (long) boxed.linesize(0) * size.height());
    for (int plane = 1; plane < 3; plane++) {
      Pointer.memset(boxed.data(plane), 128, (long) boxed.linesize(plane) * size.height() / 2);
    }
    return new Picture(boxed);
  }

  private Picture betweenBars(AVFrame inner, Size size) {
    Picture whole = black(size);
    for (int plane = 0; plane < 3; plane++) {
      int shift = plane == 0 ? 0 : 1;
      int left = ((size.width() - inner.width()) / 2 & ~1) >> shift;
      int top = ((size.height() - inner.height()) / 2 & ~1) >> shift;
      av_image_copy_plane(
          boxed.data(plane).position((long) top * boxed.linesize(plane) + left),
          boxed.linesize(plane),
          inner.data(plane),
          inner.linesize(plane),
          inner.width() >> shift,
          inner.height() >> shift);
    }
    return whole;
  }

  /** Fills the image with the picture. */
  public void toImage(Picture picture, BufferedImage image) {
    int width = image.getWidth();
    convert(picture, width, image.getHeight(), AV_PIX_FMT_BGR0);
    IntPointer rows = new IntPointer(output.data(0));
    for (int y = 0; y < image.getHeight(); y++) {
      rows.position((long) y * output.linesize(0) / 4).get(pixels(image), y * width, width);
    }
  }

  /** A copy of the image. */
  public Picture fromImage(BufferedImage image) {
    int width = image.getWidth();
    shape(output, width, image.getHeight(), AV_PIX_FMT_BGR0);
    IntPointer rows = new IntPointer(output.data(0));
    for (int y = 0; y < image.getHeight(); y++) {
      rows.position((long) y * output.linesize(0) / 4).put(pixels(image), y * width, width);
    }
    return new Picture(output);
  }

  /** The image's own array. */
  public static int[] pixels(BufferedImage image) {
    return ((DataBufferInt) image.getRaster().getDataBuffer()).getData();
  }

  private Picture convert(Picture picture, int width, int height, int format) {
    AVFrame input = picture.frame;
    shape(output, width, height, format);
    sws_scale(
        contextFor(input),
        input.data(),
        input.linesize(),
        0,
        input.height(),
        output.data(),
        output.linesize());
    return new Picture(output);
  }

  private SwsContext contextFor(AVFrame input) {
    int matrix = matrixOf(input);
    int fullRange = input.color_range() == AVCOL_RANGE_JPEG ? 1 : 0;
    int[] job = {
      input.width(),
      input.height(),
      input.format(),
      output.width(),
      output.height(),
      output.format(),
      matrix,
      fullRange
    };
    if (context != null && Arrays.equals(job, contextIsFor)) {
      return context;
    }
    sws_freeContext(context);
    context = sws_alloc_context();
    contextIsFor = new int[0];
    // The range must be known before the context starts, or a plain copy is chosen.
    String[] options = {"srcw", "srch", "src_format", "dstw", "dsth", "dst_format"};
    for (int i = 0; i < options.length; i++) {
      av_opt_set_int(context, options[i], job[i], 0);
    }
    av_opt_set_int(context, "src_range", fullRange, 0);
    av_opt_set_int(context, "sws_flags", SWS_BILINEAR, 0);
    Ffmpeg.check(sws_init_context(context, null, null), "cannot convert a picture's format");
    IntPointer from = sws_getCoefficients(matrix);
    IntPointer to = sws_getCoefficients(SWS_CS_ITU601);
    sws_setColorspaceDetails(context, from, fullRange, to, 0, 0, UNITY, UNITY);
    contextIsFor = job;
    return context;
  }

  private static int matrixOf(AVFrame frame) {
    return switch (frame.colorspace()) {
      case AVCOL_SPC_BT709 -> SWS_CS_ITU709;
      case AVCOL_SPC_FCC -> SWS_CS_FCC;
      case AVCOL_SPC_SMPTE240M -> SWS_CS_SMPTE240M;
      case AVCOL_SPC_BT2020_NCL, AVCOL_SPC_BT2020_CL -> SWS_CS_BT2020;
      default -> SWS_CS_ITU601;
    };
  }

  /** Makes room, unless the frame has the right room and no kept picture shares it. */
  private static void shape(AVFrame frame, int width, int height, int format) {
    if (!hasShape(frame, width, height, format) || av_frame_is_writable(frame) == 0) {
      av_frame_unref(frame);
      frame.width(width).height(height).format(format);
      Ffmpeg.check(av_frame_get_buffer(frame, 0), "cannot make room for a picture");
    }
  }

  private static boolean hasShape(AVFrame frame, int width, int height, int format) {
    return frame.width() == width && frame.height() == height && frame.format() == format;
  }

  @Override
  public void close() {
    sws_freeContext(context);
    av_frame_free(output);
    av_frame_free(boxed);
  }
}
