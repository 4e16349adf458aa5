package dev.punctual.linux.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class KernelClockTest {
  private static final long SECOND = 1_000_000;

  private final KernelClock clock = new KernelClock();

  /** Our clock's zero is 5000 s of Unix time. */
  @BeforeEach
  void read() {
    clock.update(SECOND, 5001 * SECOND, SECOND);
  }

  @Test
  void aPauseBetweenTheTwoClocksMovesNothing() {
    clock.update(2 * SECOND, 5003 * SECOND, 9 * SECOND);

    assertThat(clock.toMicros(5001, 500_000_000)).isBetween(1_499_999L, 1_500_001L);
  }

  @Test
  void itFollowsWhenTheTimeIsSetEitherWay() {
    for (long unixSeconds : new long[] {9000, 100}) {
      clock.update(3 * SECOND, unixSeconds * SECOND, 3 * SECOND);

      assertThat(clock.toMicros(unixSeconds - 1, 0)).isBetween(2 * SECOND - 1, 2 * SECOND + 1);
    }
  }

  @Test
  void aTimestampFromBeforeTheTimeWasSetBackIsNotInTheFuture() {
    clock.update(3 * SECOND, 100 * SECOND, 3 * SECOND);

    assertThat(clock.toMicros(5002, 0)).isEqualTo(3 * SECOND);
  }
}
