package dev.punctual.desktop.internal.codec;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A picture's size in pixels. */
public record Size(int width, int height) {
  /** The longest side that the samples encode or decode. */
  public static final int MAX_SIDE = 4096;

  private static final int MIN_SIDE = 32;
  private static final int MAX_PIXELS = 4096 * 2304;
  private static final Pattern FORMAT = Pattern.compile("(\\d{1,5})[xX](\\d{1,5})");

  /** Reads a size such as {@code 640x360} that H.264 can encode. */
  public static Size parse(String text) {
    Matcher matcher = FORMAT.matcher(text);
    if (matcher.matches()) {
      Size size = new Size(Integer.parseInt(matcher.group(1)), Integer.parseInt(matcher.group(2)));
      if (size.equals(size.within(size))) {
        return size;
      }
    }
    throw new IllegalArgumentException(
        "'" + text + "' is not a size such as 640x360: even numbers from 32, up to 4096x2304");
  }

  /** The largest size of this shape that can be encoded, and is no larger than this or the box. */
  public Size within(Size box) {
    double scale = Math.min((double) box.width / width, (double) box.height / height);
    scale = Math.min(scale, (double) MAX_SIDE / Math.max(width, height));
    scale = Math.min(Math.min(scale, 1), Math.sqrt(MAX_PIXELS / ((double) width * height)));
    return new Size(side(width * scale), side(height * scale));
  }

  /** The size after a quarter turn. */
  public Size turned() {
    return new Size(/* width= */ height, /* height= */ width);
  }

  private static int side(double pixels) {
    return Math.max(MIN_SIDE, (int) Math.round(pixels) & ~1);
  }

  @Override
  public String toString() {
    return width + "x" + height;
  }
}
