package dev.punctual.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class GatheringTest {
  private final Gathering gathering = new Gathering();

  @Test
  void workWaitsLongerTheBusierTheLoopAndNotAtAllOnAQuietOne() {
    assertThat(settleAt(5)).isZero();
    assertThat(settleAt(20)).isBetween(5_000L, 15_000L);
    assertThat(settleAt(50)).isBetween(19_000L, Gathering.BUSY_MICROS);
    assertThat(settleAt(100)).isBetween(39_000L, Gathering.LONGEST_MICROS);
    assertThat(settleAt(0)).isZero();
  }

  @Test
  void aLoopNapsOnlyWhileSomeConnectionGathers() {
    settleAt(100);
    gathering.onWindow(100);
    assertThat(gathering.napMicros()).isPositive();

    gathering.onWindow(100);
    assertThat(gathering.napMicros()).isZero();
  }

  private long settleAt(int busyPercent) {
    for (int window = 0; window < 50; window++) {
      gathering.onWindow(busyPercent);
    }
    return gathering.waitMicros();
  }
}
