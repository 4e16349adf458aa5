package dev.punctual.desktop.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_JPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_RANGE_MPEG;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT2020_NCL;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_BT709;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_SMPTE170M;
import static org.bytedeco.ffmpeg.global.avutil.AVCOL_SPC_UNSPECIFIED;
import static org.bytedeco.ffmpeg.global.avutil.av_display_matrix_flip;
import static org.bytedeco.ffmpeg.global.avutil.av_display_rotation_set;
import static org.bytedeco.ffmpeg.global.avutil.av_make_q;

import java.awt.image.BufferedImage;
import java.util.List;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pictures are shown by what they say of themselves. */
class PictureTest {
  private static final Size SIZE = new Size(128, 64);
  private static final int RED = 0xc82828;

  private final Scaler source = new Scaler();
  private final Scaler scaler = new Scaler();
  private final PictureFilter filter = new PictureFilter(new Size(640, 640));

  @BeforeAll
  static void loadCodecs() {
    Ffmpeg.load();
  }

  @AfterEach
  void close() {
    source.close();
    scaler.close();
    filter.close();
  }

  private static int colourAt(Picture picture, double across, double down) {
    BufferedImage image = new BufferedImage(64, 64, BufferedImage.TYPE_INT_RGB);
    try (Scaler toImage = new Scaler()) {
      toImage.toImage(picture, image);
    }
    return image.getRGB((int) (64 * across), (int) (64 * down)) & 0xffffff;
  }

  private static void assertIsRed(int colour) {
    for (int shift = 0; shift < 24; shift += 8) {
      assertThat(colour >> shift & 0xff).isCloseTo(RED >> shift & 0xff, within(5));
    }
  }

  /** {@link #RED} by a matrix's weights of red and blue, in its top left quarter. */
  private Picture redCorner(double red, double blue, boolean fullRange) {
    double luma = (40 + 160 * red) / 255;
    double[] values = {
      fullRange ? 255 * luma : 16 + 219 * luma,
      128 + (fullRange ? 255 : 224) * (40 / 255.0 - luma) / (2 - 2 * blue),
      128 + (fullRange ? 255 : 224) * (200 / 255.0 - luma) / (2 - 2 * red)
    };
    Picture picture = source.black(SIZE);
    for (int plane = 0; plane < 3; plane++) {
      int shift = plane == 0 ? 1 : 2;
      for (long y = 0; y < SIZE.height() >> shift; y++) {
        BytePointer row = picture.frame.data(plane).position(y * picture.frame.linesize(plane));
        Pointer.memset(row, (int) Math.round(values[plane]), SIZE.width() >> shift);
      }
    }
    picture.frame.color_range(fullRange ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG);
    return picture;
  }

  @Test
  void eachMatrixAndRangeGivesTheSameColourEvenWhenTheyTakeTurns() {
    record Matrix(int tag, double red, double blue) {}
    for (Matrix matrix :
        List.of(
            new Matrix(AVCOL_SPC_BT709, 0.2126, 0.0722),
            new Matrix(AVCOL_SPC_UNSPECIFIED, 0.299, 0.114),
            new Matrix(AVCOL_SPC_BT2020_NCL, 0.2627, 0.0593))) {
      for (boolean fullRange : List.of(false, true)) {
        Picture picture = redCorner(matrix.red, matrix.blue, fullRange);
        picture.frame.colorspace(matrix.tag);

        assertIsRed(colourAt(picture, 0.25, 0.25));
        assertIsRed(colourAt(scaler.toYuv(picture, SIZE), 0.25, 0.25));
        Picture filtered = filter.apply(picture, Framing.of(null, null));
        assertThat(filtered.frame.colorspace()).isEqualTo(AVCOL_SPC_SMPTE170M);
        assertIsRed(colourAt(filtered, 0.25, 0.25));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "0, false, 128x64, 0.25, 0.25",
    "90, false, 64x128, 0.75, 0.25",
    "180, false, 128x64, 0.75, 0.75",
    "270, false, 64x128, 0.25, 0.75",
    "0, true, 128x64, 0.75, 0.25"
  })
  void aPictureIsTurnedAndMirroredAsItsMatrixSays(
      double clockwise, boolean mirrored, String size, double across, double down) {
    try (IntPointer matrix = new IntPointer(9)) {
      av_display_rotation_set(matrix, clockwise);
      av_display_matrix_flip(matrix, mirrored ? 1 : 0, 0);
      Picture upright =
          filter.apply(redCorner(0.299, 0.114, false), Framing.of(null, new BytePointer(matrix)));

      assertThat(upright.displaySize()).hasToString(size);
      assertIsRed(colourAt(upright, across, down));
    }
  }

  @Test
  void narrowPixelsAreMadeSquareAndAnotherShapeGetsBars() {
    Picture picture = redCorner(0.299, 0.114, false);
    picture.frame.sample_aspect_ratio(av_make_q(1, 2));
    Picture square = filter.apply(picture, Framing.of(null, null));
    assertThat(List.of(square.width(), square.height())).containsOnly(64);

    Picture boxed = scaler.toYuv(square, SIZE);
    assertThat(colourAt(boxed, 0.2, 0.25)).isZero();
    assertIsRed(colourAt(boxed, 0.4, 0.25));
  }
}
