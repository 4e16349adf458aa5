package dev.punctual.desktop.internal.codec;

import static org.bytedeco.ffmpeg.global.avutil.av_frame_clone;
import static org.bytedeco.ffmpeg.global.avutil.av_frame_free;
import static org.bytedeco.ffmpeg.global.avutil.av_q2d;

import org.bytedeco.ffmpeg.avutil.AVFrame;

/** A raw picture in native memory. It is on loan: valid until the next call to what gave it. */
public class Picture {
  /** A picture that stays valid until it is closed. */
  public static final class Kept extends Picture implements AutoCloseable {
    private Kept(AVFrame frame) {
      super(frame);
    }

    @Override
    public void close() {
      av_frame_free(frame);
    }
  }

  final AVFrame frame;

  Picture(AVFrame frame) {
    this.frame = frame;
  }

  public int width() {
    return frame.width();
  }

  public int height() {
    return frame.height();
  }

  /** The shape that it is meant to have, where its pixels are not square. */
  public Size displaySize() {
    double aspect = av_q2d(frame.sample_aspect_ratio());
    return new Size(aspect > 0 ? (int) Math.round(width() * aspect) : width(), height());
  }

  /** Takes a share in the pixels, which are not copied. */
  public Kept keep() {
    return new Kept(av_frame_clone(frame));
  }
}
