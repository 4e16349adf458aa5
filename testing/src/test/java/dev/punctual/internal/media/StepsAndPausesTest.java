package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.media.SessionPair.Heard;
import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.ScriptedConnection.Block;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.Collections;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.LongUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Playout across steps of the sender's clock, and pauses of either end. Times are in ms. */
class StepsAndPausesTest {
  private static final long EVENT = 12_000;
  private static final long END = 20_000;
  private static final long NOT_SENT = -1;

  private final SessionPair pair = new SessionPair(Playout.adaptive()).open();

  /** A frame every 20 ms. Each function takes the time of capture, or for arrivals of sending. */
  private final class Stream {
    final TreeMap<Long, Long> delayByCapture = new TreeMap<>();
    final Heard heard;
    final Source source;
    LongUnaryOperator stamp = time -> time;
    LongUnaryOperator sending = time -> time;
    LongUnaryOperator arrival = time -> time + 30;

    Stream(TrackSpec spec) {
      source = pair.publish(spec);
      heard = pair.heard(spec);
      heard.then =
          frame -> {
            long captured = ByteBuffer.wrap(frame.data()).getLong();
            delayByCapture.put(captured, pair.timer.nowMicros() / 1000 - captured);
          };
      pair.timer.every(
          50,
          now -> {
            long sendAt = sending.applyAsLong(now / 1000);
            if (sendAt != NOT_SENT) {
              pair.timer.at(sendAt * 1000, () -> send(now / 1000, sendAt));
            }
          });
    }

    private void send(long captured, long sendAt) {
      boolean key = source.track.spec().equals(AUDIO) || !source.keyRequestMillis.isEmpty();
      source.keyRequestMillis.clear();
      ByteBuffer data = ByteBuffer.allocate(400).putLong(0, captured);
      if (source.track.send(data, 1000 * stamp.applyAsLong(captured), key ? KEY : DELTA)) {
        Block block = pair.out.last;
        pair.timer.at(1000 * arrival.applyAsLong(sendAt), block::deliver);
      }
    }

    Collection<Long> delays(long from, long to) {
      return delayByCapture.subMap(from, to).values();
    }

    void assertBackToNormalFrom(long from, long tolerance) {
      long before = delayByCapture.floorEntry(EVENT - 1000).getValue();
      assertThat(delays(from, END).size()).isEqualTo((END - from) / 20);
      assertThat(Collections.min(delays(from, END))).isGreaterThanOrEqualTo(before - tolerance);
      assertThat(Collections.max(delays(from, END))).isLessThanOrEqualTo(before + tolerance);
    }
  }

  private void run() {
    pair.back.onSend = block -> pair.timer.at(0, block::deliver);
    pair.timer.advanceMillis(END + 1000);
  }

  private static LongUnaryOperator steppedBy(long step) {
    return time -> time < EVENT ? time : time + step;
  }

  @ParameterizedTest
  @ValueSource(longs = {-3_600_000, -2000, -420, -350, -150, 100, 250, 600, 3_600_000})
  void aStepLeavesTheDelayAsItWasWhenTheSenderWorksInBunches(long step) {
    Stream audio = new Stream(AUDIO);
    audio.sending = time -> (time / 20 | 3) * 20;
    audio.stamp = steppedBy(step);
    run();

    audio.assertBackToNormalFrom(EVENT + 200, 20);
    assertThat(audio.delays(0, END)).hasSize(1000);
  }

  @ParameterizedTest
  @ValueSource(longs = {-3_600_000, -1000, 300, 3_600_000})
  void aStepLeavesTheDelayAsItWasWhenTheNetworkReorders(long step) {
    Random random = new Random(step);
    Stream audio = new Stream(AUDIO);
    audio.arrival = time -> time + 30 + random.nextInt(80);
    audio.stamp = steppedBy(step);
    run();

    audio.assertBackToNormalFrom(EVENT - 200, 10);
  }

  @ParameterizedTest
  @ValueSource(longs = {-5000, 200, 3_600_000})
  void soundAndPictureStayInStepWhenBothStep(long step) {
    Stream audio = new Stream(AUDIO);
    Stream video = new Stream(VIDEO);
    video.arrival = time -> time + 120;
    audio.stamp = steppedBy(step);
    video.stamp = steppedBy(step);
    run();

    assertThat(audio.delayByCapture.get(EVENT - 1000)).isEqualTo(125);
    audio.assertBackToNormalFrom(EVENT + 1000, 5);
    video.assertBackToNormalFrom(EVENT + 1000, 5);
  }

  @Test
  void aSampleCounterThatStoodStillDuringAMuteUpsetsNeitherTrack() {
    Stream audio = new Stream(AUDIO);
    Stream video = new Stream(VIDEO);
    audio.sending = time -> time >= EVENT && time < EVENT + 2000 ? NOT_SENT : time;
    audio.stamp = steppedBy(-2000);
    run();

    audio.assertBackToNormalFrom(EVENT + 2000, 0);
    video.assertBackToNormalFrom(EVENT, 0);
  }

  @ParameterizedTest
  @ValueSource(longs = {1000, 3000})
  void theBacklogOfASenderThatStalledIsNotHeard(long pause) {
    Stream audio = new Stream(AUDIO);
    audio.sending =
        time -> time < EVENT ? time : Math.max(time, EVENT + pause + (time - EVENT) / 40);
    run();

    assertThat(Collections.max(audio.delays(0, END))).isLessThan(400);
    audio.assertBackToNormalFrom(EVENT + pause + 200, 5);
  }

  @ParameterizedTest
  @CsvSource({"600, false", "3000, false", "3000, true"})
  void whatWaitedForAReceiverThatStalledIsNotPlayed(long pause, boolean picture) {
    Stream stream = new Stream(picture ? VIDEO : AUDIO);
    stream.arrival = time -> time < EVENT ? time + 30 : Math.max(time + 30, EVENT + pause);
    run();

    assertThat(Collections.max(stream.delays(0, END))).isLessThan(950);
    stream.assertBackToNormalFrom(EVENT + pause + 100, 5);
  }

  @Test
  void jitterIsRememberedThroughALongSilence() {
    Stream audio = new Stream(AUDIO);
    audio.sending = time -> time > 1000 && time < EVENT ? NOT_SENT : (time / 20 | 3) * 20;
    run();

    assertThat(audio.delays(EVENT, END)).hasSize(400).containsOnly(95L);
  }

  @Test
  void deadlinesThatAreAllEquallyWrongAreForgivenAfterASecond() {
    Stream audio = new Stream(AUDIO);
    audio.arrival = time -> time + (time < EVENT ? 30 : 5000);
    pair.timer.advanceMillis(END + 6000);

    assertThat(audio.delays(EVENT, EVENT + 1000)).isEmpty();
    assertThat(audio.delays(EVENT + 1000, END)).hasSize(350);
  }
}
