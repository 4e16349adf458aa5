package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.DISCARDABLE;
import static dev.punctual.media.FrameType.KEY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.FrameType;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.ScriptedConnection.Block;
import dev.punctual.testing.internal.VirtualTime;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ForwardingTest {
  private final VirtualTime timer = new VirtualTime();
  private final SessionPair up = new SessionPair(Playout.forwarding(), timer).open();
  private final SessionPair down = new SessionPair(Playout.adaptive(), timer).open();

  private Source relay(TrackSpec spec) {
    Source onward = down.publish(spec);
    up.heard(spec).then = onward.track::forward;
    return onward;
  }

  private List<Long> played(TrackSpec spec) {
    down.settle().timer.advanceMillis(500);
    return down.heard(spec).times();
  }

  @Test
  void theNextHopGetsWhatIsLeftOfTheDeadline() {
    relay(AUDIO);
    Block block = up.publish(AUDIO).send(0, KEY);
    timer.advanceMillis(110);
    block.deliver();

    assertThat(down.out.last.delivery().deadline()).contains(ofMillis(300 - 110));
  }

  @Test
  void aFrameWithNoTimeLeftGoesNoFurtherButIsCountedAtTheEnd() {
    relay(AUDIO);
    Source audio = up.publish(AUDIO);
    audio.send(0, KEY).deliver();
    Block late = audio.send(20, KEY);
    timer.advanceMillis(301);
    late.deliver();
    audio.send(320, KEY).deliver();

    assertThat(played(AUDIO)).containsExactly(0L, 320L);
    assertThat(down.heard(AUDIO).track.stats().framesLost()).isEqualTo(1);
  }

  @Test
  void audioThatWasOvertakenOnTheWayUpStillPlaysInOrder() {
    relay(AUDIO);
    Source audio = up.publish(AUDIO);
    audio.send(0, KEY).deliver();
    Block overtaken = audio.send(20, KEY);
    audio.send(40, KEY).deliver();
    overtaken.deliver();

    assertThat(up.heard(AUDIO).times()).containsExactly(0L, 40L, 20L);
    assertThat(played(AUDIO)).containsExactly(0L, 20L, 40L);
  }

  @Test
  void aRelayMayLeaveOutDiscardableFramesButNoOthers() {
    Source onward = down.publish(VIDEO);
    up.heard(VIDEO).then =
        frame -> {
          if (frame.presentationMicros() != 1000 && frame.presentationMicros() != 3000) {
            onward.track.forward(frame);
          }
        };
    Source video = up.publish(VIDEO);
    List<FrameType> types = List.of(KEY, DISCARDABLE, DELTA, DELTA, DELTA, KEY, DELTA);
    IntStream.range(0, types.size()).forEach(i -> video.send(i, types.get(i)).deliver());

    assertThat(played(VIDEO)).containsExactly(0L, 2L, 5L, 6L);
  }

  @Test
  void videoChangesToAnotherTrackAtItsKeyFrame() {
    TrackSpec otherSpec = VIDEO.withSource("other");
    up.heard(otherSpec).then = relay(VIDEO).track::forward;
    Source first = up.publish(VIDEO);
    Source second = up.publish(otherSpec);
    first.send(0, KEY).deliver();
    first.send(1, DELTA).deliver();
    second.send(2, KEY).deliver();
    first.send(3, DELTA).deliver();
    second.send(4, DELTA).deliver();

    assertThat(played(VIDEO)).containsExactly(0L, 1L, 2L, 4L);
    assertThat(down.heard(VIDEO).track.stats().framesLost()).isZero();
  }

  @Test
  void aFrameOfAnotherKindIsAnError() {
    up.publish(AUDIO).send(0, KEY).deliver();
    OutgoingTrack video = down.publish(VIDEO).track;

    assertThatIllegalArgumentException()
        .isThrownBy(() -> video.forward(up.heard(AUDIO).frames.get(0)));
  }
}
