package dev.punctual.rooms;

import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.KEY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.lab.internal.link.Schedule;
import dev.punctual.media.Codec;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.TrackSpec;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VideoTest extends RoomFixture {
  private static final TrackSpec PHONE =
      TrackSpec.conferenceVideo("camera", Codec.video("model", 640, 640));

  private List<ModelCamera> filmThreeLayers(ModelCaller sender) {
    ModelCamera large = sender.film();
    return List.of(
        large, sender.addLayer(large, 1, 400_000, 30), sender.addLayer(large, 2, 120_000, 30));
  }

  private static List<Boolean> running(List<ModelCamera> layers) {
    return layers.stream().map(layer -> layer.bitsPerSecond > 0).toList();
  }

  @Test
  void onlyTheLayerThatIsShownIsEncoded() {
    List<ModelCamera> layers = filmThreeLayers(join("ada"));
    network.runUntil(1);
    ModelCaller bob = join("bob");
    bob.onTrack = track -> track.setShownSize(0, 0);
    network.runUntil(3);
    assertThat(layers).allMatch(layer -> layer.encoded == 0);

    RemoteTrack video = bob.tracks.get("ada/camera");
    int[][] sizesAndLayers = {{300, 200, 2}, {1920, 1080, 0}, {600, 600, 1}, {160, 90, 2}};
    for (int[] step : sizesAndLayers) {
      video.setShownSize(step[0], step[1]);
      network.advanceMillis(2000);
      assertThat(bob.sink("ada/camera").marks(now() - 1.5, now()))
          .hasSizeGreaterThan(42)
          .containsOnly(step[2]);
      assertThat(running(layers)).containsExactly(step[2] == 0, step[2] == 1, step[2] == 2);
    }
    assertThat(bob.sink("ada/camera").between(4, now())).hasSizeGreaterThan(205);

    video.unsubscribe();
    double unsubscribedAt = now();
    network.advanceMillis(500);
    assertThat(running(layers)).containsOnly(false);
    assertThat(bob.sink("ada/camera").between(unsubscribedAt + 1e-6, now())).isEmpty();
    video.subscribe();
    network.advanceMillis(1000);
    assertThat(bob.sink("ada/camera").marks(now() - 0.5, now())).isNotEmpty().containsOnly(2);
  }

  @Test
  void aSlowViewerStepsDownToSoundAloneAndBackUpWhileAnotherSeesEverything() {
    ModelCaller ada = join("ada");
    ada.speak();
    List<ModelCamera> layers = filmThreeLayers(ada);
    ModelCaller fast = join("fast");
    ModelCaller slow =
        join("slow", slow(Schedule.of(3e6).from(8, 400e3).from(18, 60e3).from(26, 3e6)));
    network.runUntil(20);
    List<Boolean> receiving = new ArrayList<>();
    while (now() < 26) {
      receiving.add(slow.tracks.get("ada/camera").isReceiving());
      network.advanceMillis(500);
    }
    network.runUntil(62);

    Sink seen = slow.sink("ada/camera");
    assertThat(seen.marks(5, 8)).hasSizeGreaterThan(87).containsOnly(0);
    assertThat(seen.marks(13, 18)).hasSizeGreaterThan(125).doesNotContain(0);
    assertThat(seen.marks(22, 26)).hasSizeLessThan(10);
    assertThat(receiving).contains(false);
    assertThat(slow.sink("ada/microphone").between(22, 26)).isNotEmpty();
    assertThat(seen.marks(58, 62)).hasSizeGreaterThan(117).containsOnly(0);
    assertThat(fast.sink("ada/camera").marks(5, 45)).hasSizeBetween(1197, 1203).containsOnly(0);
    assertThat(layers.get(0).bitsPerSecond).isEqualTo(1_200_000);
    assertThat(layers.get(0).keyFrameSeconds.stream().filter(second -> second > 5))
        .hasSizeLessThan(4);
  }

  @Test
  void theOnlyViewerGetsTheLargeLayerAtTheRateOfItsLink() {
    List<ModelCamera> layers = filmThreeLayers(join("ada"));
    ModelCaller bob = join("bob", slow(900e3));
    network.runUntil(12);

    assertThat(bob.sink("ada/camera").marks(6, 12)).hasSizeGreaterThan(172).containsOnly(0);
    assertThat(layers.get(0).bitsPerSecond).isBetween(500_000L, 900_000L);
  }

  @Test
  void aViewersOwnLimitChoosesItsLayerAndOutlastsItsConnection() {
    filmThreeLayers(join("ada"));
    ModelCaller bob = join("bob");
    bob.onTrack = track -> track.limitRate(110_000);
    network.runUntil(1);
    bob.room.reconnect();
    network.runUntil(4);

    assertThat(bob.sink("ada/camera").marks(3, 4)).hasSizeGreaterThan(25).containsOnly(2);
  }

  @Test
  void aSenderWithRoomOnlyForASmallLayerIsStillSeenAndRecovers() {
    ModelCaller ada = join("ada", slow(Schedule.of(3e6).from(4, 170e3).from(16, 3e6)));
    filmThreeLayers(ada);
    ModelCaller bob = join("bob");
    network.runUntil(28);

    assertThat(bob.sink("ada/camera").marks(11, 16)).hasSizeGreaterThan(120).doesNotContain(0);
    assertThat(bob.sink("ada/camera").marks(25, 28)).hasSizeGreaterThan(87).containsOnly(0);
  }

  @ParameterizedTest
  @CsvSource({"true, 1500000", "false, 1500000", "true, 300000", "false, 600000"})
  void aSingleLayerComesDownToItsSlowestViewerAndGoesBackUp(boolean plain, long linkRate) {
    ModelCamera phone;
    if (plain) {
      PlainCaller sender = joinPlain("phone", GOOD);
      sender.speak();
      phone = sender.film(PHONE, 0);
    } else {
      ModelCaller sender = join("phone");
      sender.speak();
      phone = sender.film(PHONE, 30);
    }
    phone.layered = false;
    join("fast");
    network.runUntil(2);
    ModelCaller viewer = join("viewer", slow((double) linkRate));
    network.runUntil(14);
    assertThat(viewer.sink("phone/camera").between(8, 14)).hasSizeGreaterThan(165);
    assertThat(viewer.sink("phone/microphone").between(8, 14)).hasSizeGreaterThan(290);
    assertThat(phone.bitsPerSecond).isBetween(linkRate * 4 / 10, linkRate);

    viewer.room.close();
    network.runUntil(15);
    assertThat(phone.bitsPerSecond).isEqualTo(PHONE.maxBitsPerSecond());
  }

  @Test
  void aViewerBelowTheFloorDoesNotDragTheSenderDown() {
    ModelCamera phone = join("phone").film(PHONE.withRateRange(500_000, 1_000_000), 30);
    ModelCaller fast = join("fast");
    ModelCaller viewer = join("viewer", slow(250e3));
    network.runUntil(12);

    assertThat(viewer.tracks.get("phone/camera").isReceiving()).isFalse();
    assertThat(phone.bitsPerSecond).isEqualTo(1_000_000);
    assertThat(fast.sink("phone/camera").between(4, 12)).hasSizeGreaterThan(236);
  }

  @Test
  void aSenderThatCannotSlowDownIsStillSeenNowAndThen() {
    PlainCaller sender = joinPlain("phone", GOOD);
    sender.speak();
    ModelCamera phone = sender.film(PHONE, 0);
    phone.layered = false;
    phone.stubbornBitsPerSecond = 2_500_000;
    ModelCaller viewer = join("viewer", slow(1.5e6));
    network.runUntil(14);

    for (int second = 4; second < 14; second += 2) {
      assertThat(viewer.sink("phone/camera").between(second, second + 2)).isNotEmpty();
    }
    assertThat(viewer.sink("phone/microphone").between(6, 14)).hasSizeGreaterThan(396);
  }

  @Test
  void aViewerThatKeepsAskingCostsTheOthersFewKeyFrames() {
    ModelCamera camera = join("ada").film(PHONE.withRateRange(100_000, 200_000), 10);
    join("bob");
    ModelCaller nagging = join("nagging");
    network.runUntil(2);
    network.every(10, micros -> nagging.tracks.get("ada/camera").requestKeyFrame());
    network.runUntil(42);

    assertThat(camera.keyFrameSeconds.stream().filter(second -> second >= 10)).hasSize(4);
  }

  /** An encoder that sends only when its slide changes, or a key frame is asked for. */
  private final class Slides implements EncoderListener {
    private final int sizeBytes;
    private OutgoingTrack track;
    private boolean keyFrameWanted;
    private int slide;
    private int sent;

    Slides(int sizeBytes) {
      this.sizeBytes = sizeBytes;
    }

    @Override
    public void onTargetRate(long bitsPerSecond) {}

    @Override
    public void onKeyFrameRequest() {
      keyFrameWanted = true;
      show(slide);
    }

    void show(int next) {
      slide = next;
      ByteBuffer frame = ByteBuffer.allocate(sizeBytes).put((byte) slide);
      track.send(frame.clear(), network.nowMicros(), keyFrameWanted ? KEY : DELTA);
      keyFrameWanted = false;
      sent++;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "true, false, 100000, 3",
    "false, true, 100000, 3",
    "false, true, 400000, 8",
    "true, false, 20000, 0.8",
    "false, false, 60000, 20"
  })
  void everySlideReachesASlowViewer(boolean plain, boolean preset, int bytes, double apart) {
    Codec codec = Codec.video("model", 1920, 1080);
    TrackSpec spec =
        preset ? TrackSpec.screen("screen", codec) : TrackSpec.conferenceVideo("screen", codec);
    ModelCaller viewer = join("viewer", slow(1.5e6));
    Slides slides = new Slides(bytes);
    slides.track =
        plain
            ? joinPlain("ada", GOOD).session.publish(spec, slides)
            : join("ada").room.publish(spec, slides);
    network.runUntil(apart);
    viewer.sink("ada/screen").checksReferences = false;
    for (int slide = 1; slide <= 10; slide++) {
      slides.show(slide);
      network.runUntil(now() + apart);
      assertThat(viewer.sink("ada/screen").marks(0, now())).endsWith(slide);
    }
    assertThat(slides.sent).isLessThan(16);
  }

  @Test
  void aNewcomerSeesAScreenThatHasStoodStillForMinutes() {
    Slides slides = new Slides(50_000);
    slides.slide = 7;
    slides.track =
        join("ada").room.publish(TrackSpec.screen("screen", Codec.video("model", 9, 9)), slides);
    ModelCaller early = join("early");
    network.runUntil(120);
    ModelCaller late = join("late");
    network.runUntil(121.5);

    assertThat(late.sink("ada/screen").marks(0, now())).containsExactly(7);
    assertThat(early.tracks.get("ada/screen").isReceiving()).isTrue();
    assertThat(slides.sent).isEqualTo(2);
  }
}
