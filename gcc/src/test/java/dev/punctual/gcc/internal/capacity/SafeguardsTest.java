package dev.punctual.gcc.internal.capacity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.punctual.gcc.RateLimits;
import dev.punctual.gcc.internal.SentPacket;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

/** The bounds that hold whatever the estimators believe. */
class SafeguardsTest {
  private static final long PACKET_GAP_MICROS = 5_000;

  private final ExcessLoss loss = new ExcessLoss();
  private long nowMicros;

  @Test
  void windowFollowsDeliveryAndNotAWildEstimate() {
    Window window = new Window();
    for (long micros = 0; micros < 2_000_000; micros += 12_000) {
      window.onAcked(1_500, micros);
      window.onLag(40_000, micros);
    }

    assertThat(window.bytes(1e9, 10_000, /* lossIsOwed= */ false)).isBetween(128e3, 160e3);
    assertThat(window.bytes(1e9, 10_000, /* lossIsOwed= */ true)).isLessThan(14e3);
  }

  @Test
  void paddingKeepsToItsBudgetAtAnyEstimate() {
    PaddingBudget budget = new PaddingBudget();
    double paddedBytes = 0;
    for (; nowMicros < 60_000_000; nowMicros += 20_000) {
      budget.onWaiting(1e9, nowMicros);
      while (budget.isDue(nowMicros)) {
        SentPacket packet = packet(budget.packetBytes(), /* restrained= */ false);
        packet.padding = true;
        paddedBytes += packet.sizeBytes;
        budget.onSent(packet, 1e9);
      }
    }

    assertThat(8 * paddedBytes / 60).isBetween(5_000.0, 7_500.0);
  }

  @Test
  void lossIsRandomOnlyIfItStaysWhenTheRateFalls() {
    send(1_000, /* restrained= */ false, number -> number % 12 == 0);
    assertThat(loss.random.fraction()).isLessThan(0.02);
    assertThat(loss.isCongestion()).isTrue();

    send(1_000, /* restrained= */ true, number -> number % 12 == 0);
    loss.onAnswered(nowMicros);
    send(1_000, /* restrained= */ false, number -> number % 12 == 0);
    assertThat(loss.random.fraction()).isCloseTo(1 / 12.0, within(0.01));
    assertThat(loss.isCongestion()).isFalse();
  }

  @Test
  void heavyLossIsNeverForgiven() {
    send(5_000, /* restrained= */ true, number -> number % 10 < 2);
    loss.onAnswered(nowMicros);
    send(1_000, /* restrained= */ true, number -> number % 10 < 2);

    assertThat(loss.isCongestion()).isTrue();
    assertThat(loss.isOwed()).isTrue();
  }

  @Test
  void overflowIsOwedAfterTheCutUntilEnoughHasArrived() {
    send(1_000, /* restrained= */ false, number -> number >= 970);
    loss.onAnswered(nowMicros);
    send(100, /* restrained= */ false, number -> false);
    assertThat(loss.isOwed()).isTrue();

    send(1_000, /* restrained= */ false, number -> false);
    assertThat(loss.isOwed()).isFalse();
  }

  @Test
  void lastingOverflowSlowsGrowthAndThenStopsIt() {
    send(2_000, /* restrained= */ false, number -> number % 40 == 0);
    assertThat(loss.allowedGrowth()).isStrictlyBetween(0.5, 1.0);

    send(2_000, /* restrained= */ false, number -> number % 15 == 0);
    assertThat(loss.allowedGrowth()).isZero();
  }

  @Test
  void lossThatSparesSmallPacketsIsNotRandom() {
    for (int number = 0; number < 2_000; number++) {
      boolean small = number % 2 == 1;
      SentPacket packet = packet(small ? 150 : 1_200, /* restrained= */ true);
      loss.add(packet, number % 10 == 0, /* metQueue= */ false, /* inForeignQueue= */ false);
    }

    assertThat(loss.random.fraction()).isLessThan(0.03);
  }

  @Test
  void failedTrialIsRepeatedEverMoreRarely() {
    Trials trials = new Trials();
    ShareEstimate share = new ShareEstimate(new RateLimits(50_000, 2_000_000, 20_000_000));
    int tried = 0;
    for (; nowMicros < 90_000_000; nowMicros += 100_000) {
      if (trials.offer(100e6, share, 2e6, /* quiet= */ false, nowMicros) > 0) {
        tried++;
        // A token bucket that has run dry spreads trains at its own rate.
        trials.onCongestion(2e6, 2e6, nowMicros);
      }
    }

    assertThat(tried).isEqualTo(3);
  }

  private void send(int packets, boolean restrained, IntPredicate lost) {
    for (int number = 0; number < packets; number++) {
      nowMicros += PACKET_GAP_MICROS;
      loss.add(
          packet(1_200, restrained),
          lost.test(number),
          /* metQueue= */ false,
          /* inForeignQueue= */ false);
    }
  }

  private SentPacket packet(int sizeBytes, boolean restrained) {
    SentPacket packet = new SentPacket();
    packet.sentMicros = nowMicros;
    packet.sizeBytes = sizeBytes;
    packet.leadsTrain = true;
    packet.restrained = restrained;
    return packet;
  }
}
