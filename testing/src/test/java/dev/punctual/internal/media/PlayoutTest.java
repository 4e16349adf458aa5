package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.KEY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.media.SessionPair.Heard;
import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.ScriptedConnection.Block;
import java.util.Map;
import java.util.Random;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlayoutTest {
  private static final long LOST = -1;

  private final SessionPair pair = new SessionPair(Playout.adaptive()).open();
  private final Heard audio = pair.heard(AUDIO);

  /** Plans a frame every 20 ms, each with the network delay that the function gives its time. */
  private Source stream(TrackSpec spec, long untilMillis, LongUnaryOperator delayMillis) {
    return stream(spec, untilMillis, delayMillis, time -> time);
  }

  private Source stream(
      TrackSpec spec, long untilMillis, LongUnaryOperator delayMillis, LongUnaryOperator stamp) {
    Source source = pair.announce(spec);
    pair.out.last.deliver();
    LongStream.iterate(0, time -> time < untilMillis, time -> time + 20)
        .forEach(
            time ->
                pair.timer.at(
                    time * 1000,
                    () -> {
                      Block block = source.send(stamp.applyAsLong(time), KEY);
                      long delay = delayMillis.applyAsLong(time);
                      pair.timer.at(
                          (time + Math.max(0, delay)) * 1000,
                          delay == LOST ? block::drop : block::deliver);
                    }));
    return source;
  }

  private long delayOf(Heard heard, long time) {
    return heard.playedAtMillis.get(time) - time;
  }

  @Test
  void jitterIsSmoothedOut() {
    Random random = new Random(1);
    stream(AUDIO, 20_000, time -> 30 + random.nextInt(80));
    pair.timer.advanceMillis(21_000);

    for (long time = 2000; time < 20_000; time += 20) {
      assertThat(delayOf(audio, time)).isBetween(110L, 115L);
    }
    assertThat(audio.track.stats().onTimeFraction()).isGreaterThan(0.995);
  }

  @Test
  void theDelayRisesAtOnceAndFallsSlowlyWhenCalmReturns() {
    stream(AUDIO, 30_000, time -> time == 1000 ? 230 : 30);
    pair.timer.advanceMillis(31_000);

    assertThat(delayOf(audio, 500)).isEqualTo(50);
    assertThat(delayOf(audio, 2000)).isEqualTo(235);
    assertThat(delayOf(audio, 13_000)).isBetween(120L, 200L);
    assertThat(delayOf(audio, 20_000)).isEqualTo(50);
    assertThat(audio.track.playoutDelay()).isEqualTo(ofMillis(20));
  }

  @Test
  void audioWaitsForSlowerVideoOfItsOwnSourceOnly() {
    TrackSpec stranger = AUDIO.withSource("other");
    stream(AUDIO, 3000, time -> 20);
    stream(stranger, 3000, time -> 20);
    stream(VIDEO, 3000, time -> 120);
    pair.timer.advanceMillis(4000);

    assertThat(delayOf(audio, 2000)).isEqualTo(delayOf(pair.heard(VIDEO), 2000)).isEqualTo(125);
    assertThat(delayOf(pair.heard(stranger), 2000)).isEqualTo(40);
  }

  @Test
  void oneSlowPictureDoesNotDelaySpeech() {
    stream(AUDIO, 8000, time -> 20);
    stream(VIDEO, 8000, time -> time == 5000 ? 350 : 20);
    pair.timer.advanceMillis(9000);

    assertThat(delayOf(audio, 6000)).isEqualTo(40);
  }

  @Test
  void aGapIsReportedAsItHappensAndOnlyOnce() {
    Source source = stream(AUDIO, 1000, time -> time == 400 || time == 420 ? LOST : 30);
    pair.timer.advanceMillis(990);
    source.track.close();
    pair.out.last.deliver();
    pair.timer.advanceMillis(1000);

    assertThat(audio.gaps).containsExactly("20 ms at 460", "20 ms at 480");
    assertThat(audio.track.stats().framesLost()).isEqualTo(2);
    assertThat(audio.times()).as("the end waits for frames that it overtook").endsWith(980L);
    assertThat(audio.ended).isTrue();
  }

  @Test
  void aSenderThatFallsSilentIsConcealedBrieflyAndLosesNothing() {
    Source source = stream(AUDIO, 100, time -> 0);
    pair.timer.advanceMillis(5000);
    source.send(5000, KEY).deliver();
    assertThat(audio.gaps).hasSize(10);
    pair.timer.advanceMillis(20);

    assertThat(audio.times()).endsWith(5000L);
    assertThat(audio.track.stats().framesLost()).isZero();
  }

  @Test
  void framesAfterTheirDeadlineAreCountedLate() {
    stream(AUDIO, 100, time -> time < 60 ? 290 : 310);
    pair.timer.advanceMillis(1000);

    assertThat(audio.track.stats().framesOnTime()).isEqualTo(3);
    assertThat(audio.track.stats().framesLate()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 1})
  void aDriftingClockDoesNotMakeTheDelayCreep(int direction) {
    LongUnaryOperator stamp = time -> time + direction * time / 1000 - 77_000_000;
    stream(AUDIO, 300_000, time -> 30, stamp);
    pair.timer.advanceMillis(301_000);

    assertThat(audio.frames).hasSize(15_000);
    assertThat(audio.playedAtMillis.get(stamp.applyAsLong(299_000)) - 299_000).isBetween(35L, 55L);
  }

  @ParameterizedTest
  @ValueSource(longs = {-3_600_000, 3_600_000})
  void aClockThatJumpsHoldsNoFrameLongerThanTheLongestDelay(long jumpMillis) {
    stream(AUDIO, 30_000, time -> 30, time -> time < 2000 ? time : time + jumpMillis);
    pair.timer.advanceMillis(31_000);

    assertThat(audio.frames).hasSize(1500);
    assertThat(audio.playedAtMillis.get(2500 + jumpMillis) - 2500).isLessThanOrEqualTo(430);
    assertThat(audio.playedAtMillis.get(29_000 + jumpMillis) - 29_000).isEqualTo(50);
  }

  @Test
  void withoutABufferFramesComeAtOnceAndGapsJustBeforeThem() {
    SessionPair game = new SessionPair(Playout.immediate()).open();
    Source source = game.publish(AUDIO);
    source.send(0, KEY).deliver();
    source.send(20, KEY).drop();
    game.timer.advanceMillis(500);
    source.send(40, KEY).deliver();

    assertThat(game.heard(AUDIO).playedAtMillis).isEqualTo(Map.of(0L, 0L, 40L, 500L));
    assertThat(game.heard(AUDIO).gaps).containsExactly("20 ms at 500");
  }

  @Test
  void closingHandsOverWhatIsBuffered() {
    pair.publish(AUDIO).send(0, KEY).deliver();
    assertThat(audio.frames).isEmpty();

    pair.sender.close();
    pair.timer.advanceMillis(0);

    assertThat(audio.frames).hasSize(1);
    assertThat(audio.ended).isTrue();
  }
}
