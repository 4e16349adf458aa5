package dev.punctual.internal.engine.timestamps;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeerClockTest {
  private static final long HOUR_MICROS = 3_600_000_000L;
  private static final long DELAY_MICROS = 20_000;

  private final PeerClock clock = new PeerClock();
  private final SplittableRandom random = new SplittableRandom(1);
  private long nowMicros;
  private long aheadMicros = 1_750_000_000_000_000L;
  private double drift;
  private long jitterMicros = 1;
  private long forwardQueueMicros;

  @Test
  void firstPhaseShiftSplitsTheRoundTripInHalf() {
    clock.onSample(1_000, HOUR_MICROS, 4_000, 45_000);

    assertThat(clock.toLocalMicros(HOUR_MICROS)).isEqualTo(21_000);
  }

  @ParameterizedTest
  @ValueSource(doubles = {100e-6, -100e-6})
  void followsDriftForHoursUnderJitter(double drift) {
    this.drift = drift;
    jitterMicros = 10_000;
    run(10_000_000);

    assertThat(run(3 * HOUR_MICROS)).isLessThan(1_500);
  }

  @Test
  void standingQueueIsNotTakenForAnOffset() {
    drift = 100e-6;
    run(1_000_000);

    forwardQueueMicros = 100_000;

    assertThat(run(120_000_000)).isLessThan(500);
  }

  @Test
  void firstSampleAfterASilencePast32BitsCorrectsTheDrift() {
    drift = 100e-6;
    run(1_000_000);

    nowMicros += 1L << 33;

    assertThat(run(1_000_000)).isLessThan(100);
  }

  @ParameterizedTest
  @ValueSource(longs = {HOUR_MICROS, -HOUR_MICROS, 100_000, -100_000})
  void peersClockMayStep(long stepMicros) {
    run(5_000_000);

    aheadMicros += stepMicros;
    run(1_100_000);

    assertThat(run(5_000_000)).isLessThan(100);
  }

  @Test
  void oneImpossibleTimeIsRefusedAndChangesNothing() {
    run(1_000_000);
    long ackMicros = nowMicros + 2 * DELAY_MICROS;
    long beforeSendingMicros = peerMicros(nowMicros) - 50_000;

    assertThat(clock.isPlausible(nowMicros, peerMicros(nowMicros + DELAY_MICROS), ackMicros))
        .isTrue();
    assertThat(clock.isPlausible(nowMicros, beforeSendingMicros, ackMicros)).isFalse();
    assertThat(clock.isPlausible(nowMicros, peerMicros(ackMicros) + 50_000, ackMicros)).isFalse();
    clock.onSample(nowMicros, beforeSendingMicros, 0, ackMicros);
    assertThat(run(1_000_000)).isLessThan(100);
  }

  /** Takes twenty samples a second, and returns the worst error in the offset. */
  private long run(long micros) {
    long worstMicros = 0;
    for (long endMicros = nowMicros + micros; nowMicros < endMicros; nowMicros += 50_000) {
      long arrivalMicros =
          nowMicros + DELAY_MICROS + forwardQueueMicros + random.nextLong(jitterMicros);
      long ackMicros = arrivalMicros + 3_000 + DELAY_MICROS + random.nextLong(jitterMicros);
      clock.onSample(nowMicros, peerMicros(arrivalMicros), 3_000, ackMicros);
      worstMicros =
          Math.max(worstMicros, Math.abs(clock.toLocalMicros(peerMicros(ackMicros)) - ackMicros));
    }
    return worstMicros;
  }

  private long peerMicros(long micros) {
    return aheadMicros + micros + Math.round(micros * drift);
  }
}
