package dev.punctual.android.internal.video;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.android.internal.video.PictureCopier.Plane;
import java.nio.ByteBuffer;
import org.junit.Test;

/** Letters stand for samples, so "b" is halfway between "a" and "c". */
public class PictureCopierTest {
  @Test
  public void turnsClockwise() {
    Plane source = packed("abcdef", 3);
    assertThat(copy(source, packed("......", 3), 0)).isEqualTo("abcdef");
    assertThat(copy(source, packed("......", 2), 90)).isEqualTo("daebfc");
    assertThat(copy(source, packed("......", 3), 180)).isEqualTo("fedcba");
    assertThat(copy(source, packed("......", 2), 270)).isEqualTo("cfbead");
  }

  @Test
  public void followsPaddedAndInterleavedPlanesWhoseLastRowIsShort() {
    Plane source = new Plane(bytes("a-b-c---d-e-f"), 3, 2, 8, 2);
    assertThat(copy(source, new Plane(bytes("............."), 2, 3, 5, 2), 90))
        .isEqualTo("d.a..e.b..f.c");
  }

  @Test
  public void halvingAveragesEachFourWhileItTurns() {
    Plane source = packed("acmo" + "egqs", 4);
    assertThat(copy(source, packed("..", 2), 0)).isEqualTo("dp");
    assertThat(copy(source, packed("..", 1), 90)).isEqualTo("dp");
    assertThat(copy(source, packed("..", 2), 180)).isEqualTo("pd");
    assertThat(copy(source, packed("..", 1), 270)).isEqualTo("pd");
  }

  @Test
  public void otherScalesKeepAnEvenSlope() {
    assertThat(copy(packed("AIQYa", 5), packed("....", 4), 0)).isEqualTo("BLV`");
  }

  private static Plane packed(String samples, int width) {
    return new Plane(bytes(samples), width, samples.length() / width, width, 1);
  }

  private static ByteBuffer bytes(String samples) {
    return ByteBuffer.wrap(samples.getBytes(US_ASCII));
  }

  private static String copy(Plane source, Plane target, int degrees) {
    new PictureCopier().copy(source, target, degrees);
    return new String(target.buffer().array(), US_ASCII);
  }
}
