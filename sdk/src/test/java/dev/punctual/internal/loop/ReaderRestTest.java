package dev.punctual.internal.loop;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReaderRestTest {
  private final ReaderRest rest = new ReaderRest();

  @Test
  void quickTurnsEarnNoRest() {
    assertThat(turnsTakenInASecond(400, 500)).isEqualTo(2000);
  }

  @Test
  void aLonePauseEarnsNone() {
    rest.onTurn(0, 5_000);

    assertThat(rest.isResting(5_000)).isFalse();
  }

  @Test
  void turnsThatAreAlwaysLongAreMostlyLeftToTheLoop() {
    assertThat(turnsTakenInASecond(1_400, 2_000)).isBetween(50, 75);
  }

  @Test
  void noRestOutlastsASecond() {
    rest.onTurn(0, 10_000_000);

    assertThat(rest.isResting(10_999_999)).isTrue();
    assertThat(rest.isResting(11_000_000)).isFalse();
  }

  private int turnsTakenInASecond(long turnMicros, long everyMicros) {
    int taken = 0;
    for (long nowMicros = 0; nowMicros < 1_000_000; nowMicros += everyMicros) {
      if (!rest.isResting(nowMicros)) {
        rest.onTurn(nowMicros, nowMicros + turnMicros);
        taken++;
      }
    }
    return taken;
  }
}
