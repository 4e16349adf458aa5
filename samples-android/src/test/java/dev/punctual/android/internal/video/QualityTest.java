package dev.punctual.android.internal.video;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.Test;

public class QualityTest {
  private final Quality quality = new Quality();
  private long nowMicros;

  @Test
  public void everyRateLeavesEnoughBitsForAPixel() {
    for (long rate = 50_000; rate <= 2_500_000; rate += 1_000) {
      quality.reset(rate, 0);
      double pixels = quality.longSidePixels() * quality.longSidePixels() * 3 / 4.0;
      assertThat(rate / (pixels * quality.framesPerSecond())).isGreaterThan(0.05);
    }
    assertThat(quality.longSidePixels()).isEqualTo(640);
  }

  @Test
  public void fallsSoonAndRisesLate() {
    quality.reset(1_000_000, nowMicros);
    assertThat(changesDuring(400, 100_000)).isZero();
    assertThat(changesDuring(200, 100_000)).isOne();
    assertThat(quality.framesPerSecond()).isEqualTo(15);

    assertThat(changesDuring(2_900, 1_000_000)).isZero();
    assertThat(changesDuring(200, 1_000_000)).isOne();
    assertThat(quality.longSidePixels()).isEqualTo(640);
  }

  @Test
  public void aRateThatWaversAroundAStepChangesItOnce() {
    quality.reset(520_000, nowMicros);
    int changes = 0;
    for (int i = 0; i < 20; i++) {
      changes += changesDuring(4_000, 460_000) + changesDuring(4_000, 560_000);
    }
    assertThat(changes).isOne();
  }

  private int changesDuring(int millis, long bitsPerSecond) {
    int changes = 0;
    for (int i = 0; i < millis; i += 20) {
      nowMicros += 20_000;
      changes += quality.follow(bitsPerSecond, nowMicros) ? 1 : 0;
    }
    return changes;
  }
}
