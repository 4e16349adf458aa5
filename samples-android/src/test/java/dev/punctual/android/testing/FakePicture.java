package dev.punctual.android.testing;

import android.graphics.ImageFormat;
import android.media.Image;
import java.awt.image.BufferedImage;
import java.nio.ByteBuffer;

/** A YUV 4:2:0 picture as phones lay it out: rows padded, and the two colours interleaved. */
public final class FakePicture extends Image {
  private static final int ROW_PADDING_BYTES = 32;

  /** Red, green, blue and white, in BT.601. */
  private static final int[][] CARD = {
    {81, 90, 240}, {145, 54, 34}, {41, 240, 110}, {235, 128, 128}
  };

  private final int width;
  private final int height;
  private final int rowStride;
  private final ByteBuffer[] planes;
  long takenNanos;

  public FakePicture(int width, int height) {
    this.width = width;
    this.height = height;
    rowStride = width + ROW_PADDING_BYTES;
    ByteBuffer colours = ByteBuffer.allocate(rowStride * height / 2);
    planes =
        new ByteBuffer[] {
          ByteBuffer.allocate(rowStride * height), colours.slice(), colours.position(1).slice()
        };
  }

  /** Its quarters are red and green above, and blue and white below. */
  public static FakePicture card(int width, int height) {
    FakePicture card = new FakePicture(width, height);
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        int[] colour = CARD[2 * (2 * y / height) + 2 * x / width];
        for (int plane = 0; plane < colour.length; plane++) {
          card.planes[plane].put(card.offset(plane, x, y), (byte) colour[plane]);
        }
      }
    }
    return card;
  }

  BufferedImage toRgb() {
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    int[] row = new int[width];
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < width; x++) {
        double light = 1.164 * (sample(0, x, y) - 16);
        int blue = sample(1, x, y) - 128;
        int red = sample(2, x, y) - 128;
        row[x] =
            clamp(light + 1.596 * red) << 16
                | clamp(light - 0.392 * blue - 0.813 * red) << 8
                | clamp(light + 2.017 * blue);
      }
      image.getRaster().setDataElements(0, y, width, 1, row);
    }
    return image;
  }

  @Override
  public int getFormat() {
    return ImageFormat.YUV_420_888;
  }

  @Override
  public int getWidth() {
    return width;
  }

  @Override
  public int getHeight() {
    return height;
  }

  @Override
  public long getTimestamp() {
    return takenNanos;
  }

  @Override
  public int getTransform() {
    return 0;
  }

  @Override
  public int getScalingMode() {
    return 0;
  }

  @Override
  public Plane[] getPlanes() {
    return new Plane[] {plane(0), plane(1), plane(2)};
  }

  @Override
  public void close() {}

  private int offset(int plane, int x, int y) {
    return plane == 0 ? y * rowStride + x : y / 2 * rowStride + x / 2 * 2;
  }

  private int sample(int plane, int x, int y) {
    return planes[plane].get(offset(plane, x, y)) & 0xff;
  }

  private static int clamp(double value) {
    return (int) Math.max(0, Math.min(255, value));
  }

  private Plane plane(int index) {
    return new Plane() {
      @Override
      public int getRowStride() {
        return rowStride;
      }

      @Override
      public int getPixelStride() {
        return index == 0 ? 1 : 2;
      }

      @Override
      public ByteBuffer getBuffer() {
        return planes[index];
      }
    };
  }
}
