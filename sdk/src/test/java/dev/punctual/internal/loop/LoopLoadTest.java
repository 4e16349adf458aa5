package dev.punctual.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LoopLoadTest {
  private final LoopLoad load = new LoopLoad();

  @Test
  void itGivesTheLastWindowsWorkAndWaitsUntilTheLoopSleeps() {
    for (long startMicros = 700; startMicros < 100_000; startMicros += 1_000) {
      load.onTurnStart(startMicros);
      load.onReadySince(startMicros - 400);
      load.onReadySince(startMicros + 100);
      load.onTurnEnd(startMicros + 300);
    }

    assertThat(load.busyPercent(100_000)).isEqualTo(30);
    assertThat(load.lagMicros(100_000)).isEqualTo(200);
    assertThat(load.busyPercent(500_000)).isZero();
    assertThat(load.lagMicros(500_000)).isZero();
  }

  @Test
  void aLoopThatIsStuckShowsItMeanwhile() {
    load.onTurnStart(1_000_000);

    assertThat(load.busyPercent(3_000_000)).isEqualTo(100);
    assertThat(load.lagMicros(3_000_000)).isEqualTo(2_000_000);
  }
}
