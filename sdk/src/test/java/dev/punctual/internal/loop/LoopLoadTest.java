package dev.punctual.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LoopLoadTest {
  private long nowMicros;
  private final LoopLoad load = new LoopLoad(() -> nowMicros);

  @Test
  void itGivesTheLastWindowsWorkAndWaitsUntilTheLoopSleeps() {
    for (long startMicros = 700; startMicros < 100_000; startMicros += 1_000) {
      load.onTurnStart(startMicros);
      load.onReadySince(startMicros - 400);
      load.onReadySince(startMicros + 100);
      load.onTurnEnd(startMicros + 300);
    }

    nowMicros = 100_000;
    assertThat(load.busyPercent()).isEqualTo(30);
    assertThat(load.lagMicros()).isEqualTo(200);
    nowMicros = 500_000;
    assertThat(load.busyPercent()).isZero();
    assertThat(load.lagMicros()).isZero();
  }

  @Test
  void aLoopThatIsStuckShowsItMeanwhile() {
    load.onTurnStart(1_000_000);

    nowMicros = 3_000_000;
    assertThat(load.busyPercent()).isEqualTo(100);
    assertThat(load.lagMicros()).isEqualTo(2_000_000);
  }
}
