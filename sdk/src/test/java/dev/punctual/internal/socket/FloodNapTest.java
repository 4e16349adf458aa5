package dev.punctual.internal.socket;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FloodNapTest {
  private final FloodNap nap = new FloodNap();
  private long nowMicros;

  @Test
  void aGameStreamIsNeverKeptWaiting() {
    assertThat(napsIn(100, 80, 8_333)).isZero();
  }

  @Test
  void aFloodIsUntilItEnds() {
    assertThat(napsIn(1000, 44, 200)).isGreaterThan(900);
    assertThat(nap.onRead(0, nowMicros)).as("a nap after an empty read").isFalse();

    napsIn(10, 1, 2_000);
    assertThat(napsIn(100, 1, 2_000)).isZero();
  }

  private int napsIn(int reads, int datagrams, long gapMicros) {
    int naps = 0;
    for (int read = 0; read < reads; read++) {
      nowMicros += gapMicros;
      naps += nap.onRead(datagrams, nowMicros) ? 1 : 0;
    }
    return naps;
  }
}
