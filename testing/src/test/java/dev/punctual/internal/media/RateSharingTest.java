package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.Playout;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RateSharingTest {
  private static final long HEADERS = RateShare.HEADER_BITS_PER_SECOND;

  private final SessionPair pair = new SessionPair(Playout.immediate()).open();

  private Source video(String source, int priority, long minRate, long maxRate) {
    return pair.publish(
        VIDEO.withSource(source).withPriority(priority).withRateRange(minRate, maxRate));
  }

  private static List<Long> targets(Source... sources) {
    return Stream.of(sources).map(source -> source.track.targetBitsPerSecond()).toList();
  }

  @Test
  void minimumsComeFirstAndThenMaximumsByPriority() {
    Source lesser = video("a", 5, 100_000, 900_000);
    Source greater = video("b", 4, 100_000, 500_000);

    pair.out.setTarget(400_000 + 2 * HEADERS);
    assertThat(targets(greater, lesser)).containsExactly(300_000L, 100_000L);
    pair.out.setTarget(800_000 + 2 * HEADERS);
    assertThat(targets(greater, lesser)).containsExactly(500_000L, 300_000L);
    pair.out.setTarget(9_000_000);
    assertThat(targets(greater, lesser)).containsExactly(500_000L, 900_000L);
  }

  @Test
  void equalsShareEquallyAndPassOnWhatTheyCannotUse() {
    Source first = video("a", 4, 100_000, 2_000_000);
    Source modest = video("b", 4, 100_000, 200_000);
    Source last = video("c", 4, 100_000, 2_000_000);
    pair.out.setTarget(1_200_000 + 3 * HEADERS);
    assertThat(targets(first, modest, last)).containsExactly(500_000L, 200_000L, 500_000L);

    last.track.close();
    modest.track.setRateRange(100_000, 300_000);
    pair.settle();
    assertThat(targets(first, modest)).containsExactly(900_000 + HEADERS, 300_000L);
  }

  @Test
  void audioSurvivesWhenVideoCannotAndVideoResumesUnaided() {
    Source audio = pair.publish(AUDIO.withPriority(9));
    Source video = pair.publish(VIDEO);
    video.send(0, KEY).deliver();
    pair.out.setTarget(10_000);
    pair.timer.every(50, now -> audio.track.send(new byte[40], now));
    pair.timer.advanceMillis(500);

    assertThat(targets(audio, video)).containsExactly(16_000L, 0L);
    assertThat(audio.offer(500, KEY)).isTrue();
    assertThat(video.offer(500, DELTA)).isFalse();
    pair.timer.advanceMillis(5000);
    assertThat(video.keyRequestMillis).as("a paused encoder is left alone").containsExactly(0L);

    pair.out.setTarget(130_000);
    assertThat(targets(video)).as("just the minimum is not enough").containsExactly(0L);
    pair.out.setTarget(1_000_000);
    assertThat(video.rates).containsExactly(2_500_000L, 100_000L, 0L, 984_000 - 2 * HEADERS);
    assertThat(video.keyRequestMillis).containsExactly(0L, 5500L);
  }

  @Test
  void whenEqualsCannotAllHaveTheirMinimumTheCheapestDo() {
    Source costly = video("a", 4, 300_000, 300_000);
    Source first = video("b", 4, 100_000, 100_000);
    Source second = video("c", 4, 100_000, 100_000);
    pair.out.setTarget(350_000);
    pair.timer.advanceMillis(500);

    assertThat(targets(costly, first, second)).containsExactly(0L, 100_000L, 100_000L);
  }

  @Test
  void aBriefDipDoesNotPauseVideo() {
    Source video = pair.publish(VIDEO);
    pair.out.setTarget(50_000);
    pair.timer.advanceMillis(400);
    pair.out.setTarget(500_000);
    pair.timer.advanceMillis(500);

    assertThat(video.rates).containsExactly(2_500_000L, 100_000L, 500_000 - HEADERS);
  }

  @Test
  void tinyChangesAreNotPassedOnUntilTheyAddUp() {
    Source video = pair.publish(VIDEO);
    for (long rate = 1_000_000; rate <= 1_030_000; rate += 1000) {
      pair.out.setTarget(rate + HEADERS);
    }

    assertThat(video.rates).containsExactly(2_500_000L, 1_000_000L, 1_021_000L);
  }

  @Test
  void aTrackThatSendsNextToNothingTakesNothingFromTheOthersUntilItWakes() {
    Source camera = video("a", 4, 100_000, 2_000_000);
    Source screen = video("b", 4, 100_000, 2_000_000);
    pair.out.setTarget(1_000_000 + 2 * HEADERS);
    pair.timer.every(10, now -> camera.track.send(ByteBuffer.allocate(5000), now, KEY));
    pair.timer.every(2, now -> screen.offer(now / 1000, KEY));
    pair.timer.advanceMillis(1500);
    assertThat(targets(camera, screen)).containsExactly(1_000_000 + HEADERS, 500_000L);

    screen.track.send(ByteBuffer.allocate(50_000), 0, DELTA);
    pair.timer.advanceMillis(0);
    assertThat(targets(camera, screen)).containsExactly(500_000L, 500_000L);
  }

  @Test
  void videoTriesAgainWhenNothingElseWouldTestTheLink() {
    Source video = pair.publish(VIDEO);
    pair.out.setTarget(30_000);
    pair.timer.advanceMillis(3499);
    assertThat(targets(video)).containsExactly(0L);

    pair.timer.advanceMillis(1);
    assertThat(targets(video)).containsExactly(100_000L);
  }

  @Test
  void aPausedTrackGivesItsRateBackAtOnceAndLosesNothing() {
    Source other = video("a", 4, 100_000, 2_000_000);
    Source video = pair.publish(VIDEO);
    Source audio = pair.publish(AUDIO);
    video.send(0, KEY).deliver();
    pair.out.setTarget(1_000_000 + HEADERS);
    video.track.setPaused(true);
    audio.track.setPaused(true);
    pair.timer.advanceMillis(900);

    assertThat(targets(other, video)).containsExactly(1_000_000L, 0L);
    assertThat(audio.rates).doesNotContain(0L);
    assertThat(List.of(video.offer(1, KEY), audio.offer(1, KEY))).containsOnly(false);

    video.track.setPaused(false);
    pair.settle();
    assertThat(video.keyRequestMillis).containsExactly(0L, 900L);
    video.send(2, KEY).deliver();
    assertThat(pair.heard(VIDEO).times()).containsExactly(0L, 2L);
    assertThat(pair.heard(VIDEO).track.stats().framesLost()).isZero();
    assertThat(video.track.stats().framesLost()).isZero();
  }

  @Test
  void theReceiverCanLimitTheRateDownToTheMinimum() {
    Source video = pair.publish(VIDEO);
    for (long limit : List.of(700_000L, 0L, Long.MAX_VALUE)) {
      pair.heard(VIDEO).track.limitRate(limit);
      pair.settle();
    }

    assertThat(video.rates).containsExactly(2_500_000L, 700_000L, 100_000L, 2_500_000L);
  }

  @Test
  void limitsDoNotPileUpForAPeerThatIsSlow() {
    Source video = pair.publish(VIDEO);
    for (int limit = 200_001; limit <= 200_500; limit++) {
      pair.heard(VIDEO).track.limitRate(limit);
      pair.timer.advanceMillis(1);
    }
    assertThat(pair.back.pending).hasSize(1);

    pair.settle().settle();
    assertThat(targets(video)).containsExactly(200_500L);
  }

  @Test
  void aDataTrackCanSetRateAside() {
    Source video = pair.publish(VIDEO);
    pair.publish(SessionPair.DATA.withRateRange(200_000, 200_000));
    pair.out.setTarget(1_000_000 + HEADERS);

    assertThat(targets(video)).containsExactly(800_000L);
  }
}
