package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.DISCARDABLE;
import static dev.punctual.media.FrameType.KEY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.media.SessionPair.Heard;
import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.FrameType;
import dev.punctual.media.Playout;
import dev.punctual.testing.internal.ScriptedConnection.Block;
import dev.punctual.testing.internal.VirtualTime;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DependencyTest {
  private final SessionPair pair = new SessionPair(Playout.immediate()).open();
  private final Heard heard = pair.heard(VIDEO);

  /** A track whose first key frame, at time 0, has arrived two seconds ago. */
  private Source started() {
    Source video = pair.publish(VIDEO);
    video.send(0, KEY).deliver();
    pair.timer.advanceMillis(2000);
    video.keyRequestMillis.clear();
    return video;
  }

  @Test
  void videoStartsWithAKeyFrameThatIsAskedFor() {
    Source video = pair.publish(VIDEO);

    assertThat(video.keyRequestMillis).containsExactly(0L);
    assertThat(video.offer(1, DELTA)).isFalse();
    video.send(2, KEY).deliver();
    assertThat(heard.times()).containsExactly(2L);
    assertThat(heard.track.stats().framesLost()).isZero();
  }

  @Test
  void aDropWithdrawsTheFramesThatNeedItAndAsksForAKeyFrame() {
    Source video = started();
    Block lost = video.send(1, DELTA);
    Block second = video.send(2, DISCARDABLE);
    Block third = video.send(3, DELTA);

    lost.drop();

    assertThat(pair.out.retreated).containsExactly(second.id(), third.id());
    assertThat(video.keyRequestMillis).containsExactly(2000L);
    assertThat(video.offer(4, DELTA)).isFalse();
    pair.timer.advanceMillis(0);
    video.send(5, KEY).deliver();
    video.send(6, DELTA).deliver();
    assertThat(heard.times()).containsExactly(0L, 5L, 6L);
    assertThat(heard.track.stats().framesLost()).isEqualTo(4);
    assertThat(video.track.stats().framesLost()).isEqualTo(4);
  }

  @Test
  void aDropBeforeTheLatestKeyFrameSparesThatOne() {
    Source video = started();
    Block lost = video.send(1, DELTA);
    Block dependent = video.send(2, DELTA);
    video.send(3, KEY).deliver();
    video.send(4, DELTA);

    lost.drop();

    assertThat(pair.out.retreated).containsExactly(dependent.id());
    assertThat(video.keyRequestMillis).isEmpty();
    assertThat(video.offer(5, DELTA)).isTrue();
  }

  @Test
  void aDroppedDiscardableFrameCostsNothingElse() {
    Source video = started();
    Block lost = video.send(33, DISCARDABLE);
    Block next = video.send(66, DELTA);

    lost.drop();
    next.deliver();

    assertThat(heard.times()).containsExactly(0L, 66L);
    assertThat(heard.gaps).containsExactly("33 ms at 2000");
    assertThat(video.keyRequestMillis).isEmpty();
  }

  @Test
  void aDroppedDiscardableFrameThatNothingFollowsIsMadeUpFor() {
    Source video = started();
    video.send(33, DISCARDABLE).drop();
    pair.timer.advanceMillis(500);

    assertThat(video.keyRequestMillis).containsExactly(2300L);
  }

  @Test
  void framesTravelInTheOrderKeyDeltaDiscardable() {
    Source video = started();

    assertThat(Stream.of(KEY, DELTA, DISCARDABLE).map(t -> video.send(1, t).delivery().priority()))
        .containsExactly(4, 8, 12);
  }

  @Test
  void aRefusedFrameCountsAsDropped() {
    Source video = started();
    pair.out.refusing = true;
    assertThat(video.offer(1, DELTA)).isFalse();
    pair.out.refusing = false;
    pair.timer.advanceMillis(0);

    assertThat(video.offer(2, DELTA)).isFalse();
    assertThat(video.keyRequestMillis).hasSize(1);
  }

  @Test
  void requestsAreSpacedAndRepeatedUntilAKeyFrameIsSent() {
    Source video = started();
    video.send(1, DELTA).drop();
    video.send(2, KEY).drop();
    pair.timer.advanceMillis(2000);
    video.send(3, KEY).deliver();
    pair.timer.advanceMillis(5000);

    assertThat(video.keyRequestMillis).containsExactly(2000L, 2800L, 3600L);
  }

  @Test
  void framesWaitForTheOneTheyNeedEvenIfItWasReportedDropped() {
    Source video = started();
    Block first = video.send(1, DELTA);
    Block second = video.send(2, DELTA);
    second.arrive();
    first.drop();
    assertThat(heard.times()).containsExactly(0L);

    first.arrive();

    assertThat(heard.times()).containsExactly(0L, 1L, 2L);
  }

  @Test
  void aFrameThatOvertakesItsAnnouncementIsKept() {
    Source video = pair.announce(VIDEO);
    Block announcement = pair.out.last;
    video.send(0, KEY).deliver();
    assertThat(heard.track).isNull();

    announcement.deliver();

    assertThat(heard.times()).containsExactly(0L);
  }

  @Test
  void theReceiverCanAskButAKeyFrameOnItsWayIsTheAnswer() {
    Source video = started();
    heard.track.requestKeyFrame();
    heard.track.requestKeyFrame();
    pair.settle();
    assertThat(video.keyRequestMillis).containsExactly(2000L);
    assertThat(video.offer(1, DELTA)).as("the stream goes on meanwhile").isTrue();

    video.send(2, KEY);
    heard.track.requestKeyFrame();
    pair.timer.advanceMillis(1000);
    assertThat(pair.back.pending).hasSize(1);
    pair.back.deliverAll();

    assertThat(video.keyRequestMillis).containsExactly(2000L);
  }

  @Test
  void aReceiverThatIsStuckAsksByItself() {
    Source video = started();
    video.send(1, DELTA);
    video.send(2, DELTA).deliver();
    pair.timer.advanceMillis(2000);
    pair.back.deliverAll();

    assertThat(video.keyRequestMillis).containsExactly(4000L);
  }

  @Test
  void aLargeKeyFrameAndThoseBehindItGetTheTimeItTakes() {
    Source video = pair.publish(VIDEO.withRateRange(400_000, 400_000));
    video.track.send(ByteBuffer.allocate(25_000), 0, KEY);
    assertThat(pair.out.last.delivery().deadline()).contains(ofMillis(400 + 500));

    pair.timer.advanceMillis(100);
    assertThat(video.send(100, DELTA).delivery().deadline()).contains(ofMillis(400 + 400));
    pair.timer.advanceMillis(400);
    assertThat(video.send(500, DELTA).delivery().deadline()).contains(ofMillis(400));
  }

  @Test
  void lostAudioTakesNothingWithIt() {
    Source audio = pair.publish(AUDIO);
    Block lost = audio.send(0, KEY);
    Block next = audio.send(20, KEY);
    lost.drop();
    next.deliver();
    lost.arrive();

    assertThat(pair.heard(AUDIO).times()).containsExactly(20L);
    assertThat(pair.out.retreated).isEmpty();
    assertThat(audio.keyRequestMillis).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void whateverTheNetworkDoesOnlyDecodableFramesComeAndInOrder(int seed) {
    Random random = new Random(seed);
    SessionPair wild =
        new SessionPair(seed % 2 == 0 ? Playout.adaptive() : Playout.immediate()).open();
    Source video = wild.publish(VIDEO);
    wild.back.onSend = block -> wild.timer.at(0, block::deliver);
    wild.out.onSend = block -> misdeliver(block, wild.timer, random);
    Map<Long, Long> needs = new HashMap<>();
    long reference = -1;
    for (long time = 0; time < 60_000; time += 30) {
      FrameType type =
          !video.keyRequestMillis.isEmpty() ? KEY : random.nextBoolean() ? DELTA : DISCARDABLE;
      video.keyRequestMillis.clear();
      needs.put(time, type == KEY ? time : reference);
      reference = type == DISCARDABLE ? reference : time;
      video.offer(time, type);
      wild.timer.advanceMillis(30);
    }

    List<Long> played = wild.heard(VIDEO).times();
    assertThat(played).isSorted().doesNotHaveDuplicates().hasSizeBetween(800, 1990);
    assertThat(new HashSet<>(played).containsAll(played.stream().map(needs::get).toList()))
        .isTrue();
    assertThat(played.get(played.size() - 1)).as("it is never stuck").isGreaterThan(57_000);
  }

  private static void misdeliver(Block block, VirtualTime timer, Random random) {
    long nowMicros = timer.nowMicros();
    int fate = random.nextInt(100);
    if (fate < 4) {
      timer.at(nowMicros + random.nextInt(400_000), block::drop);
    }
    if (fate >= 2) {
      timer.at(nowMicros + random.nextInt(fate < 4 ? 600_000 : 90_000), block::deliver);
    }
  }
}
