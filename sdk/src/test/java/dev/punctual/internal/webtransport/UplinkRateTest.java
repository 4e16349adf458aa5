package dev.punctual.internal.webtransport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UplinkRateTest {
  private static final long STEP_MICROS = 20_000;

  private record Block(long writtenMicros, long arrivalMicros, long sizeBytes) {}

  private final UplinkRate rate = new UplinkRate(50_000, 500_000, 20_000_000);
  private final ArrayDeque<Block> underWay = new ArrayDeque<>();
  private final Random random = new Random(1);
  private long nowMicros;
  private long linkFreeMicros;
  private long delayMicros = 25_000;
  private long sourceLimit = Long.MAX_VALUE;
  private double clockDrift;
  private int longestStallMicros;
  private long stallEndMicros;
  private long worstQueueMicros;

  @ParameterizedTest
  @CsvSource({"300000, 0", "700000, 0", "3000000, 0.0003", "12000000, -0.0003"})
  void usesMostOfALinkWithAShortQueue(long capacity, double drift) {
    clockDrift = drift;
    run(capacity, 10);

    assertThat(run(capacity, 120)).isBetween(0.8 * capacity, 1.0 * capacity);
    long packetMicros = 9_600_000_000L / capacity;
    assertThat(worstQueueMicros).isLessThan(150_000 + packetMicros);
  }

  @Test
  void followsAFallAndARise() {
    run(3_000_000, 10);
    run(700_000, 1);
    assertThat(rate.bitsPerSecond()).isLessThan(700_000);

    run(700_000, 10);
    run(3_000_000, 5);
    assertThat(run(3_000_000, 2)).isGreaterThan(2_200_000);
  }

  @Test
  void longerRouteIsNotTakenForAQueueForLong() {
    run(3_000_000, 10);
    delayMicros += 100_000;
    run(3_000_000, 10);

    assertThat(run(3_000_000, 5)).isGreaterThan(2_000_000);
  }

  @Test
  void stallsAreNotTakenForALackOfRate() {
    longestStallMicros = 200_000;
    run(3_000_000, 10);

    assertThat(run(3_000_000, 60)).isGreaterThan(1_500_000);
  }

  @Test
  void rateThatIsNotUsedDoesNotGrow() {
    sourceLimit = 600_000;
    run(10_000_000, 30);

    assertThat(rate.bitsPerSecond()).isBetween(600_000L, 1_200_000L);
  }

  /** A source at the given rate, through a queue and with jitter. Returns its mean rate. */
  private double run(long capacity, int seconds) {
    long sentBytes = 0;
    worstQueueMicros = 0;
    for (long end = nowMicros + seconds * 1_000_000L; nowMicros < end; nowMicros += STEP_MICROS) {
      long sizeBytes = Math.min(rate.bitsPerSecond(), sourceLimit) * STEP_MICROS / 8_000_000;
      long leavesMicros = Math.max(linkFreeMicros, nowMicros);
      worstQueueMicros = Math.max(worstQueueMicros, leavesMicros - nowMicros);
      linkFreeMicros = leavesMicros + sizeBytes * 8_000_000 / capacity;
      sentBytes += sizeBytes;
      long writtenMicros = (long) (nowMicros * (1 + clockDrift)) + 77_000_000;
      long arrivalMicros = leavesMicros + delayMicros + random.nextInt(15_000);
      if (longestStallMicros > 0 && arrivalMicros > stallEndMicros) {
        stallEndMicros = arrivalMicros + random.nextInt(longestStallMicros);
      }
      underWay.add(new Block(writtenMicros, Math.max(arrivalMicros, stallEndMicros), sizeBytes));
      while (underWay.element().arrivalMicros() <= nowMicros) {
        Block block = underWay.remove();
        rate.onBlockStart(block.writtenMicros(), block.arrivalMicros());
        rate.onBytes(block.sizeBytes(), block.arrivalMicros());
      }
      rate.update(nowMicros);
    }
    return 8.0 * sentBytes / seconds;
  }
}
