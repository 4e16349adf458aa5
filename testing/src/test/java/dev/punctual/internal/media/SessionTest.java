package dev.punctual.internal.media;

import static dev.punctual.internal.media.SessionPair.AUDIO;
import static dev.punctual.internal.media.SessionPair.DATA;
import static dev.punctual.internal.media.SessionPair.VIDEO;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.KEY;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.punctual.CloseReason;
import dev.punctual.internal.media.SessionPair.Source;
import dev.punctual.media.Codec;
import dev.punctual.media.MediaSession;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.ScriptedConnection;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class SessionTest {
  private final SessionPair pair = new SessionPair(Playout.immediate()).open();

  @Test
  void announcementsArriveAsTheyWereMade() {
    String longest = "é".repeat(127) + "x";
    Codec codec = Codec.video(longest, 16_384, 1).withConfiguration(new byte[4096]);
    for (TrackSpec spec :
        List.of(
            AUDIO,
            DATA,
            TrackSpec.gameAudio("sound", Codec.audio("pcm", 8000, 2)),
            TrackSpec.gameVideo(longest, codec)
                .withSource(longest)
                .withPriority(255)
                .withDeadline(Duration.ofDays(1)))) {
      pair.publish(spec);

      assertThat(pair.heard(spec).track.spec()).isEqualTo(spec);
    }
  }

  @Test
  void aRefusalReachesThePeerInWordsAndEndsItsTracks() {
    Source data = pair.publish(DATA);
    pair.receiver.refuse("wrong\ntoken");
    data.send(0, KEY);
    pair.settle();

    assertThat(pair.senderClosed.kind()).isEqualTo(CloseReason.Kind.REFUSED);
    assertThat(pair.senderClosed.message()).isEqualTo("wrong token");
    assertThat(pair.receiverClosed.isError()).isFalse();
    assertThat(pair.heard(DATA).frames).isEmpty();
    assertThat(pair.heard(DATA).ended).isTrue();
    assertThat(data.offer(1, KEY)).isFalse();
  }

  @Test
  void aRefusedPeerThatNeverListensIsClosedAnyway() {
    pair.receiver.refuse("no");
    pair.timer.advanceMillis(999);
    assertThat(pair.back.isOpen()).isTrue();
    pair.timer.advanceMillis(1);
    assertThat(pair.back.isOpen()).isFalse();
  }

  @Test
  void aSessionClosedBeforeItsConnectionOpensClosesThat() {
    SessionPair early = new SessionPair(Playout.immediate());
    early.sender.close();

    assertThat(early.open().out.isOpen()).isFalse();
    assertThat(early.senderClosed).isNotNull();
  }

  @Test
  void aSecondConnectionIsClosedAndTheFirstGoesOn() {
    ScriptedConnection second = new ScriptedConnection(pair.timer, pair.out.listener);

    assertThatThrownBy(() -> second.listener.onOpen(second)).hasMessageContaining("one connection");
    pair.publish(DATA).send(1, KEY).deliver();
    assertThat(second.isOpen()).isFalse();
    assertThat(pair.senderClosed).isNull();
    assertThat(pair.heard(DATA).frames).hasSize(1);
  }

  @Test
  void aListenerThatThrowsLosesNothingElse() {
    pair.heard(DATA).then =
        frame -> {
          if (frame.presentationMicros() == 0) {
            throw new IllegalStateException("thrown on purpose");
          }
        };
    Source data = pair.announce(DATA);
    data.send(0, KEY);
    data.send(1, KEY).deliver();

    assertThat(pair.settle().heard(DATA).times()).containsExactly(0L, 1L);
  }

  @Test
  void theEncoderIsNeverCalledFromInsideTheApplicationsOwnCall() {
    Source video = pair.announce(VIDEO);
    video.offer(0, DELTA);
    assertThat(video.rates).isEmpty();
    assertThat(video.keyRequestMillis).isEmpty();

    pair.timer.advanceMillis(0);
    assertThat(video.rates).hasSize(1);
  }

  @Test
  void tracksCanComeAndGoWithoutEndButOnlySoManyAreOpen() {
    for (int i = 0; i < 1500; i++) {
      Source shortLived = pair.announce(AUDIO);
      shortLived.send(0, KEY).drop();
      shortLived.track.close();
      pair.settle();
    }
    IntStream.range(0, MediaSession.MAX_TRACKS).forEach(i -> pair.publish(TrackSpec.data("t" + i)));

    assertThatThrownBy(() -> pair.sender.publish(VIDEO)).isInstanceOf(IllegalStateException.class);
    assertThat(pair.receiverClosed).isNull();
  }

  @Test
  void misuseIsExplained() {
    OutgoingTrack video = pair.publish(VIDEO).track;
    OutgoingTrack audio = pair.publish(AUDIO).track;
    Map<String, ThrowingCallable> cases = new LinkedHashMap<>();
    cases.put("is open already", () -> pair.sender.publish(VIDEO));
    cases.put("needs a FrameType", () -> video.send(new byte[1], 0));
    cases.put("only video has DELTA", () -> audio.send(ByteBuffer.allocate(1), 0, DELTA));
    cases.put("a frame's size", () -> audio.send(new byte[1 << 20], 0));
    cases.put("presentationMicros", () -> audio.send(new byte[1], Long.MIN_VALUE));
    cases.put("maxBitsPerSecond", () -> video.setRateRange(2, 1));
    cases.put("minBitsPerSecond", () -> VIDEO.withRateRange(0, 1));
    cases.put("this preset is for VIDEO", () -> TrackSpec.gameVideo("a", AUDIO.codec()));
    cases.put("has no deadline", () -> DATA.withDeadline(ofMillis(1)));
    cases.put("control characters", () -> TrackSpec.data("a\nb"));
    cases.put("a track's name", () -> TrackSpec.data(""));
    cases.put("width", () -> Codec.video("h264", 0, 1));
    cases.put("delays must", () -> Playout.adaptive(ofMillis(2), ofMillis(1)));

    cases.forEach(
        (words, misuse) ->
            assertThatIllegalArgumentException().isThrownBy(misuse).withMessageContaining(words));
  }
}
