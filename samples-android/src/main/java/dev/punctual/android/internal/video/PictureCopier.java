package dev.punctual.android.internal.video;

import android.media.Image;
import android.util.Size;
import java.nio.ByteBuffer;

/** Copies the camera's pictures to the encoder, turning them upright and shrinking them. */
final class PictureCopier {
  /** One colour component. Cameras and codecs each pad and interleave theirs in their own way. */
  record Plane(ByteBuffer buffer, int width, int height, int rowStride, int pixelStride) {
    static Plane of(Image.Plane plane, int width, int height) {
      return new Plane(
          plane.getBuffer(), width, height, plane.getRowStride(), plane.getPixelStride());
    }
  }

  /** A line of {@code count} source samples, each {@code step} bytes after the one before. */
  private record Axis(int count, int step) {
    Axis reversed() {
      return new Axis(count, -step);
    }

    int spanBytes() {
      return (count - 1) * Math.abs(step);
    }

    int offset(int index) {
      return (step < 0 ? spanBytes() : 0) + Math.min(index, count - 1) * step;
    }

    /** Where the middle of one of {@code targets} samples lies, in 256ths of a source sample. */
    int position(int target, int targets) {
      return Math.max(0, (2 * target + 1) * count * (WHOLE / 2) / targets - WHOLE / 2);
    }
  }

  private static final int FRACTION_BITS = 8;
  private static final int WHOLE = 1 << FRACTION_BITS;

  private byte[] samples = {};
  private byte[] row = {};
  private int[] positions = {};

  /** Copies a YUV 4:2:0 picture to {@code size}, turning it clockwise by quarter turns. */
  void copy(Image source, Image target, Size size, int degrees) {
    Image.Plane[] from = source.getPlanes();
    Image.Plane[] to = target.getPlanes();
    for (int i = 0; i < from.length; i++) {
      int subsampling = i == 0 ? 1 : 2;
      copy(
          Plane.of(from[i], source.getWidth() / subsampling, source.getHeight() / subsampling),
          Plane.of(to[i], size.getWidth() / subsampling, size.getHeight() / subsampling),
          degrees);
    }
  }

  void copy(Plane source, Plane target, int degrees) {
    Axis right = new Axis(source.width(), source.pixelStride());
    Axis down = new Axis(source.height(), source.rowStride());
    // One bulk read, because a call for each byte of a direct buffer is several times slower.
    int sizeBytes = right.spanBytes() + down.spanBytes() + 1;
    if (samples.length < sizeBytes) {
      samples = new byte[sizeBytes];
    }
    source.buffer().duplicate().get(samples, 0, sizeBytes);
    switch (degrees) {
      case 0 -> fill(target, right, down);
      case 90 -> fill(target, down.reversed(), right);
      case 180 -> fill(target, right.reversed(), down.reversed());
      case 270 -> fill(target, down, right.reversed());
      default -> throw new IllegalArgumentException("cannot turn by " + degrees + " degrees");
    }
  }

  /**
   * Fills the target with the source's lines along {@code across}, in the order of {@code down}.
   */
  private void fill(Plane target, Axis across, Axis down) {
    if (row.length != target.width()) {
      row = new byte[target.width()];
      positions = new int[target.width()];
    }
    for (int x = 0; x < row.length; x++) {
      positions[x] = across.position(x, row.length);
    }
    boolean sameSize = across.count() == target.width() && down.count() == target.height();
    ByteBuffer out = target.buffer().duplicate();
    int first = out.position();
    for (int y = 0; y < target.height(); y++) {
      if (sameSize) {
        readRow(across, down.offset(y));
      } else {
        blendRow(across, down, down.position(y, target.height()));
      }
      writeRow(out, first + y * target.rowStride(), target.pixelStride());
    }
  }

  private void readRow(Axis across, int line) {
    int step = across.step();
    for (int x = 0, at = line + across.offset(0); x < row.length; x++, at += step) {
      row[x] = samples[at];
    }
  }

  /** Makes each sample from its four nearest, weighted by how near they are. */
  private void blendRow(Axis across, Axis down, int linePosition) {
    int upper = down.offset(linePosition >> FRACTION_BITS);
    int lower = down.offset((linePosition >> FRACTION_BITS) + 1);
    for (int x = 0; x < row.length; x++) {
      int left = across.offset(positions[x] >> FRACTION_BITS);
      int right = across.offset((positions[x] >> FRACTION_BITS) + 1);
      int top = blend(samples[upper + left] & 0xff, samples[upper + right] & 0xff, positions[x]);
      int bottom = blend(samples[lower + left] & 0xff, samples[lower + right] & 0xff, positions[x]);
      row[x] = (byte) blend(top, bottom, linePosition);
    }
  }

  private static int blend(int first, int second, int position) {
    return first + (((second - first) * (position & (WHOLE - 1)) + WHOLE / 2) >> FRACTION_BITS);
  }

  private void writeRow(ByteBuffer out, int start, int pixelStride) {
    if (pixelStride == 1) {
      out.position(start).put(row);
      return;
    }
    for (int x = 0; x < row.length; x++) {
      out.put(start + x * pixelStride, row[x]);
    }
  }
}
