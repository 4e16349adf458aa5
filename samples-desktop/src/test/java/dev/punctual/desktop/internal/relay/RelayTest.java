package dev.punctual.desktop.internal.relay;

import static dev.punctual.media.FrameType.KEY;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.CloseReason;
import dev.punctual.desktop.internal.relay.ModelCaller.Camera;
import dev.punctual.desktop.internal.relay.ModelCaller.Got;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.TrackSpec;
import dev.punctual.testing.internal.VirtualNetwork;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelayTest {
  private static final LinkSpec GOOD = LinkSpec.rate(20e6).delay(ofMillis(20));

  private final VirtualNetwork network = new VirtualNetwork(1);
  private final Relay relay =
      new Relay(Map.of("locked", "right"), line -> {}, network::newSession, network::nowMicros);

  @AfterEach
  void close() {
    relay.close();
  }

  private ModelCaller join(String name, LinkSpec link) {
    return new ModelCaller(network, relay, link, "room\n" + name);
  }

  @Test
  void membersGetEachOthersTracksAndNoOneElses() {
    ModelCaller first = join("a", GOOD);
    first.speak();
    network.runUntil(1);
    ModelCaller namesake = join("a", GOOD);
    ModelCaller elsewhere = new ModelCaller(network, relay, GOOD, "locked\nb\nright\nlater field");
    OutgoingTrack chat = namesake.session.publish(TrackSpec.data("chat"));
    network.runUntil(2);
    chat.send("hello".getBytes(UTF_8), 0);
    network.runUntil(3);

    assertThat(namesake.texts("/joined")).containsExactly("a 2");
    assertThat(namesake.tracks).containsOnlyKeys("/joined", "a/microphone");
    assertThat(first.texts("a 2/chat")).containsExactly("hello");
    assertThat(elsewhere.tracks).containsOnlyKeys("/joined");

    first.session.close();
    network.runUntil(5);
    assertThat(namesake.tracks).containsOnlyKeys("/joined");
  }

  @ParameterizedTest
  @CsvSource({
    "locked|b|wrong, wrong token",
    "locked|b, needs a token",
    "room, a line each",
    "|b, room's name",
    "room| |, participant's name"
  })
  void thoseWhoAreTurnedAwayHearWhyAndReachNobody(String lines, String words) {
    ModelCaller member = new ModelCaller(network, relay, GOOD, "locked\na\nright");
    member.speak();
    ModelCaller stranger = new ModelCaller(network, relay, GOOD, lines.replace('|', '\n'));
    stranger.speak();
    network.runUntil(2);

    assertThat(stranger.closed.kind()).isEqualTo(CloseReason.Kind.REFUSED);
    assertThat(stranger.closed.message()).contains(words);
    assertThat(stranger.got("a/microphone", 0, 2)).isEmpty();
    assertThat(member.tracks).containsOnlyKeys("/joined");
  }

  @Test
  void oneTokenCanLockEveryRoom() {
    try (Relay locked =
        new Relay(
            Map.of(Relay.ANY_ROOM, "all", "own", "other"),
            line -> {},
            network::newSession,
            network::nowMicros)) {
      List<ModelCaller> callers =
          Stream.of("x\na\nall", "x\na", "own\na\nall")
              .map(m -> new ModelCaller(network, locked, GOOD, m))
              .toList();
      network.runUntil(1);

      assertThat(callers).map(caller -> caller.closed == null).containsExactly(true, false, false);
    }
  }

  @Test
  void roomsAndTracksHaveLimits() {
    List<ModelCaller> members =
        IntStream.range(0, Room.MAX_MEMBERS).mapToObj(i -> join("m" + i, GOOD)).toList();
    for (int i = 0; i < Participant.MAX_OPEN_TRACKS; i++) {
      for (ModelCaller member : members) {
        member.session.publish(TrackSpec.data("t" + i));
      }
    }
    network.runUntil(1);
    ModelCaller extra = join("extra", GOOD);
    network.runUntil(2);
    members.get(0).session.publish(TrackSpec.data("one more"));
    network.runUntil(3);

    assertThat(extra.closed.message()).contains("is full");
    assertThat(members.get(0).closed.message()).contains("too many tracks");
    assertThat(members.get(1).tracks).hasSize(1 + 14 * Participant.MAX_OPEN_TRACKS);
  }

  @Test
  void bothHopsComeOutOfOneDeadline() {
    join("a", GOOD.delay(ofMillis(70))).speak();
    ModelCaller listener = join("b", GOOD.delay(ofMillis(40)));
    network.runUntil(4);

    assertThat(listener.got("a/microphone", 3, 4))
        .hasSize(50)
        .allSatisfy(
            got -> assertThat(got.timeLeft()).isCloseTo(ofMillis(300 - 70 - 40), ofMillis(10)));
  }

  @Test
  void aNewcomerGetsAKeyFrameAtOnce() {
    join("a", GOOD).film(500_000);
    network.runUntil(5);
    ModelCaller newcomer = join("b", GOOD);
    network.runUntil(6);

    Got first = newcomer.got("a/camera", 0, 6).get(0);
    assertThat(first.frame().type()).isEqualTo(KEY);
    assertThat(first.second()).isLessThan(5.4);
  }

  @Test
  void aReceiverStepsDownToSoundAloneAndBackUpUnaidedWhileAnotherSeesEverything() {
    ModelCaller sender = join("a", GOOD);
    sender.speak();
    Camera large = sender.film(1_200_000);
    Camera small = sender.filmSmall();
    ModelCaller fast = join("b", GOOD);
    Schedule rates = Schedule.of(3e6).from(10, 500e3).from(20, 110e3).from(30, 3e6);
    ModelCaller slow = join("c", LinkSpec.rate(rates).delay(ofMillis(20)).queue(ofMillis(300)));
    network.runUntil(55);

    assertThat(slow.got("a/camera", 5, 10)).hasSizeGreaterThan(145).allMatch(large::made);
    assertThat(slow.got("a/camera", 15, 20)).hasSizeGreaterThan(145).allMatch(small::made);
    assertThat(slow.got("a/camera", 25, 30)).isEmpty();
    assertThat(slow.got("a/microphone", 25, 30)).hasSizeGreaterThan(245);
    assertThat(slow.got("a/camera", 50, 55)).hasSizeGreaterThan(145).allMatch(large::made);
    assertThat(fast.got("a/camera", 5, 55)).hasSizeBetween(1499, 1501).allMatch(large::made);
    assertThat(large.track.targetBitsPerSecond()).isEqualTo(1_200_000);
    assertThat(large.keyFrameSeconds.stream().filter(second -> second > 5)).hasSizeLessThan(4);
  }

  @Test
  void aSenderWithRoomOnlyForItsSmallCopyIsStillSeen() {
    ModelCaller sender =
        join(
            "a",
            LinkSpec.rate(Schedule.of(3e6).from(5, 220e3))
                .delay(ofMillis(20))
                .queue(ofMillis(300)));
    sender.film(1_200_000);
    Camera small = sender.filmSmall();
    ModelCaller viewer = join("b", GOOD);
    network.runUntil(15);

    assertThat(viewer.got("a/camera", 10, 15)).hasSizeGreaterThan(140).allMatch(small::made);
  }

  @Test
  void aReceiverThatKeepsAskingForKeyFramesGetsFew() {
    Camera camera = join("a", GOOD).film(500_000);
    ModelCaller nagging = join("b", GOOD);
    network.runUntil(2);
    network.every(10, micros -> nagging.tracks.get("a/camera").requestKeyFrame());
    network.runUntil(42);

    assertThat(camera.keyFrameSeconds.stream().filter(second -> second >= 10)).hasSize(4);
  }
}
