package dev.punctual.internal.webtransport;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UplinkRateTest {
  private static final long STEP_MICROS = 20_000;
  private static final long PACKET_BYTES = 1_200;

  private record Packet(
      long writtenMicros, long arrivalMicros, long sizeBytes, long offset, long blockBytes) {}

  private final UplinkRate rate = new UplinkRate(50_000, 500_000, 20_000_000);
  private final ArrayDeque<Packet> underWay = new ArrayDeque<>();
  private final Random random = new Random(1);
  private long nowMicros;
  private long linkFreeMicros;
  private long delayMicros = 25_000;
  private long sourceLimit = Long.MAX_VALUE;
  private int stepsPerBlock = 2;
  private long latestArrivalMicros;
  private double clockDrift;

  /** Whether the queue is in the browser, which lets the start of each block pass it. */
  private boolean takesTurns;

  private int longestStallMicros;
  private long stallEndMicros;
  private long worstQueueMicros;

  @ParameterizedTest
  @CsvSource({
    "300000, 0, 1",
    "700000, 0, 1",
    "700000, 0, 2",
    "3000000, 0.0003, 2",
    "12000000, -0.0003, 1"
  })
  void usesMostOfALinkWithAShortQueue(long capacity, double drift, int steps) {
    clockDrift = drift;
    stepsPerBlock = steps;
    run(capacity, 10);

    assertThat(run(capacity, 120)).isBetween(0.8 * capacity, 1.0 * capacity);
    long packetMicros = 9_600_000_000L / capacity;
    assertThat(worstQueueMicros).isLessThan(150_000 + packetMicros);
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 7, 8, 9, 10, 11})
  void followsAFallAndARise(int lowSeconds) {
    run(3_000_000, 10);
    run(700_000, 1);
    assertThat(rate.bitsPerSecond()).isLessThan(700_000);

    run(700_000, lowSeconds);
    run(3_000_000, 2);
    assertThat(run(3_000_000, 2)).isGreaterThan(2_200_000);
  }

  @Test
  void aLinkThatHasNotChangedIsNotOverrunAgain() {
    run(700_000, 10);
    run(700_000, 60);

    assertThat(worstQueueMicros).isLessThan(90_000);
  }

  @Test
  void aQueueInTheBrowserIsKeptShortToo() {
    takesTurns = true;
    run(2_000_000, 10);

    assertThat(run(2_000_000, 60)).isBetween(1_600_000.0, 2_000_000.0);
    assertThat(worstQueueMicros).isLessThan(150_000);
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
      if (nowMicros / STEP_MICROS % stepsPerBlock == 0) {
        long blockMicros = stepsPerBlock * STEP_MICROS;
        long sizeBytes = Math.min(rate.bitsPerSecond(), sourceLimit) * blockMicros / 8_000_000;
        write(sizeBytes, capacity);
        sentBytes += sizeBytes;
      }
      while (!underWay.isEmpty() && underWay.element().arrivalMicros() <= nowMicros) {
        Packet packet = underWay.remove();
        if (packet.offset() == 0 && !takesTurns) {
          rate.onBlockStart(packet.writtenMicros(), packet.arrivalMicros());
        }
        rate.onBytes(packet.sizeBytes(), packet.offset() > 0, packet.arrivalMicros());
        if (packet.offset() + packet.sizeBytes() == packet.blockBytes()) {
          rate.onBlockEnd(packet.writtenMicros(), packet.blockBytes(), packet.arrivalMicros());
        }
      }
      if (takesTurns) {
        rate.onBlockStart(pageMicros() - delayMicros, nowMicros);
      }
      rate.update(nowMicros);
    }
    return 8.0 * sentBytes / seconds;
  }

  private long pageMicros() {
    return (long) (nowMicros * (1 + clockDrift)) + 77_000_000;
  }

  private void write(long sizeBytes, long capacity) {
    linkFreeMicros = Math.max(linkFreeMicros, nowMicros);
    worstQueueMicros = Math.max(worstQueueMicros, linkFreeMicros - nowMicros);
    long writtenMicros = pageMicros();
    long jitterMicros = random.nextInt(15_000);
    for (long offset = 0; offset < sizeBytes; offset += PACKET_BYTES) {
      long packetBytes = Math.min(PACKET_BYTES, sizeBytes - offset);
      linkFreeMicros += packetBytes * 8_000_000 / capacity;
      long arrivalMicros = linkFreeMicros + delayMicros + jitterMicros;
      if (longestStallMicros > 0 && arrivalMicros > stallEndMicros) {
        stallEndMicros = arrivalMicros + random.nextInt(longestStallMicros);
      }
      latestArrivalMicros =
          Math.max(latestArrivalMicros + 10, Math.max(arrivalMicros, stallEndMicros));
      underWay.add(new Packet(writtenMicros, latestArrivalMicros, packetBytes, offset, sizeBytes));
    }
  }
}
