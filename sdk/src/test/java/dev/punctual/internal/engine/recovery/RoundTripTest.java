package dev.punctual.internal.engine.recovery;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RoundTripTest {
  private final RoundTrip roundTrip = new RoundTrip(500_000, 25_000);

  @BeforeEach
  void takeAFirstSample() {
    roundTrip.onSample(0, 40_000, 0);
  }

  @Test
  void smoothsAsRfc9002Does() {
    roundTrip.onSample(0, 58_000, 10_000);

    assertThat(roundTrip.latestMicros()).isEqualTo(48_000);
    assertThat(roundTrip.smoothedMicros()).isEqualTo(41_000);
    assertThat(roundTrip.probeTimeoutMicros()).isEqualTo(41_000 + 4 * 17_000 + 25_000);
  }

  @Test
  void ackDelayIsBelievedOnlyUpToItsMaximumAndDownToTheMinimum() {
    roundTrip.onSample(0, 100_000, 90_000);
    assertThat(roundTrip.latestMicros()).isEqualTo(75_000);

    roundTrip.onSample(0, 45_000, 20_000);
    assertThat(roundTrip.latestMicros()).isEqualTo(40_000);
  }

  @Test
  void fastestPacketLowersTheMinimum() {
    roundTrip.onFastestPacket(39_000, 4_000);

    assertThat(roundTrip.minMicros()).isEqualTo(35_000);
  }

  @Test
  void lyingPeerCanHalveTheMinimumAndNoMore() {
    for (int report = 0; report < 100; report++) {
      roundTrip.onFastestPacket(1, 0);
      roundTrip.onFastestPacket(1, 1_000_000);
    }

    assertThat(roundTrip.minMicros()).isEqualTo(20_000);
  }

  @Test
  void longHoldOnAFastClockDoesNotShortenTheMinimum() {
    roundTrip.onFastestPacket(10_040_000, 10_001_000);

    assertThat(roundTrip.minMicros()).isEqualTo(40_000);
  }

  @Test
  void minimumFollowsALongerRouteWithinTwoPeriods() {
    roundTrip.onFastestPacket(35_000, 0);
    long sentMicros = 0;
    for (; sentMicros <= RoundTrip.MINIMUM_PERIOD_MICROS; sentMicros += 1_000_000) {
      roundTrip.onSample(sentMicros, sentMicros + 90_000, 0);
    }
    assertThat(roundTrip.minMicros()).isEqualTo(35_000);

    for (; sentMicros <= 2 * RoundTrip.MINIMUM_PERIOD_MICROS; sentMicros += 1_000_000) {
      roundTrip.onSample(sentMicros, sentMicros + 90_000, 0);
    }
    assertThat(roundTrip.minMicros()).isEqualTo(90_000);
  }
}
