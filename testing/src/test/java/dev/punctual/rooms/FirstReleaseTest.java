package dev.punctual.rooms;

import static dev.punctual.media.FrameType.KEY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.TrackSpec;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Callers that speak no signals, as the first release's did not. */
class FirstReleaseTest extends RoomFixture {
  @Test
  void oldAndNewCallersSeeAndHearEachOther() {
    PlainCaller old = joinPlain("old", GOOD);
    old.speak();
    old.film(ModelCaller.CAMERA, 0);
    old.filmSmall();
    ModelCaller ada = join("ada");
    LocalTrack microphone = ada.speak();
    ada.film();
    network.runUntil(4);

    assertThat(ada.tracks).containsOnlyKeys("old/microphone", "old/camera");
    assertThat(old.tracks).containsOnlyKeys("/joined", "ada/microphone", "ada/camera");
    for (Sink sound : List.of(ada.sink("old/microphone"), old.sink("ada/microphone"))) {
      assertThat(sound.between(3, 4)).hasSizeBetween(49, 52);
    }
    for (Sink picture : List.of(ada.sink("old/camera"), old.sink("ada/camera"))) {
      assertThat(picture.marks(3, 4)).hasSizeBetween(29, 32).containsOnly(0);
    }

    // An old caller takes a participant with no track for gone.
    microphone.setMuted(true);
    ada.tracks.get("old/camera").setShownSize(1, 1);
    network.runUntil(5);
    assertThat(old.tracks).containsKey("ada/microphone");
    assertThat(ada.sink("old/camera").marks(4.7, 5)).containsOnly(1);
    old.session.close();
    network.runUntil(6.5);
    assertThat(ada.present).isEmpty();
  }

  @Test
  void oldCallersGetEachOthersDataTracksAndNoOneElses() {
    PlainCaller first = joinPlain("a", GOOD);
    first.speak();
    network.runUntil(1);
    PlainCaller namesake = joinPlain("a", GOOD);
    PlainCaller elsewhere = new PlainCaller(network, relay, GOOD, "other\nb\n\nlater field");
    OutgoingTrack chat = namesake.session.publish(TrackSpec.data("chat"));
    network.runUntil(2);
    chat.send("hello".getBytes(UTF_8), 0);
    network.runUntil(3);

    assertThat(namesake.messages).containsExactly("/joined: a 2");
    assertThat(first.messages).containsExactly("/joined: a", "a 2/chat: hello");
    assertThat(elsewhere.tracks).containsOnlyKeys("/joined");
    first.session.close();
    network.runUntil(5);
    assertThat(namesake.tracks).containsOnlyKeys("/joined");
  }

  @ParameterizedTest
  @CsvSource({"room, a line each", "|b, room's name", "room| |, participant's name"})
  void aBadRequestIsRefusedWithItsCause(String lines, String words) {
    PlainCaller stranger = new PlainCaller(network, relay, GOOD, lines.replace('|', '\n'));
    network.runUntil(1);

    assertThat(stranger.closed.kind()).isEqualTo(CloseReason.Kind.REFUSED);
    assertThat(stranger.closed.message()).contains(words);
  }

  @Test
  void sixteenOldCallersWithEightTracksEachGetThemAll() {
    PlainCaller[] callers = new PlainCaller[16];
    for (int i = 0; i < callers.length; i++) {
      callers[i] = joinPlain("m" + i, GOOD);
      callers[i].session.publish(ModelCaller.MICROPHONE);
      callers[i].session.publish(ModelCaller.CAMERA);
      for (int track = 2; track < 8; track++) {
        callers[i].session.publish(TrackSpec.data("t" + track));
      }
    }
    network.runUntil(1);
    assertThat(callers[1].tracks).hasSize(1 + 15 * 8);

    callers[0].session.publish(TrackSpec.data("one more"));
    network.runUntil(2);
    assertThat(callers[0].closed.message()).contains("too many tracks");
    assertThat(callers[1].tracks).hasSize(1 + 14 * 8);
  }

  @Test
  void bothHopsComeOutOfOneDeadline() {
    joinPlain("a", GOOD.delay(ofMillis(70))).speak();
    PlainCaller listener = joinPlain("b", GOOD.delay(ofMillis(40)));
    network.runUntil(4);

    assertThat(listener.sink("a/microphone").between(3, 4))
        .hasSize(50)
        .allSatisfy(
            got -> assertThat(got.timeLeft()).isCloseTo(ofMillis(300 - 70 - 40), ofMillis(10)));
  }

  @Test
  void aNewcomerGetsAKeyFrameAtOnce() {
    joinPlain("a", GOOD).film(ModelCaller.CAMERA.withRateRange(200_000, 500_000), 0);
    network.runUntil(2);
    PlainCaller newcomer = joinPlain("b", GOOD);
    network.runUntil(3);

    Sink.Got first = newcomer.sink("a/camera").frames.get(0);
    assertThat(first.type()).isEqualTo(KEY);
    assertThat(first.second()).isLessThan(2.4);
  }

  @Test
  void anOldSendersSmallCopyServesASlowViewerAndItsOwnSlowLink() {
    PlainCaller sender = joinPlain("a", slow(Schedule.of(3e6).from(8, 220e3)));
    sender.film(ModelCaller.CAMERA, 0);
    sender.filmSmall();
    PlainCaller fast = joinPlain("fast", GOOD);
    PlainCaller slow = joinPlain("slow", slow(500e3));
    network.runUntil(18);

    assertThat(fast.sink("a/camera").marks(5, 8)).hasSizeGreaterThan(87).containsOnly(0);
    assertThat(slow.sink("a/camera").marks(5, 8)).hasSizeGreaterThan(85).containsOnly(1);
    assertThat(fast.sink("a/camera").marks(13, 18)).hasSizeGreaterThan(135).containsOnly(1);
  }
}
