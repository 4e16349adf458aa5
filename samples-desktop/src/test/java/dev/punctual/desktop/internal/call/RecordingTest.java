package dev.punctual.desktop.internal.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.punctual.desktop.internal.codec.Ffmpeg;
import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.OpusEncoder;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.play.VideoFormat;
import dev.punctual.desktop.internal.record.Recorder;
import dev.punctual.desktop.internal.source.FileVideo;
import dev.punctual.desktop.internal.source.TestPattern;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.testing.internal.VirtualNetwork;
import dev.punctual.testing.internal.VirtualRelay;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Recordings of calls through the relay, in virtual time. The talker beeps and flashes each second.
 */
class RecordingTest {
  private static final Size SIZE = new Size(128, 72);
  private static final VideoFormat FORMAT = new VideoFormat(SIZE, 25, 150_000);
  private static final LinkSpec LINK = LinkSpec.rate(20e6).delay(Duration.ofMillis(2));
  private static final int BLACK = 8;

  private final VirtualNetwork network = new VirtualNetwork(1);
  private final VirtualRelay relay = new VirtualRelay(network);
  private final List<VirtualCaller> callers = new ArrayList<>();
  private @TempDir Path folder;
  private Path file;
  private Recorder recorder;
  private Follower follower;

  @BeforeAll
  static void loadCodecs() {
    Ffmpeg.load();
  }

  @AfterEach
  void leave() {
    callers.forEach(VirtualCaller::close);
  }

  private VirtualCaller join(String name, Output... outputs) {
    callers.add(new VirtualCaller(network, relay.dialer(LINK), name, FORMAT, outputs));
    return callers.get(callers.size() - 1);
  }

  private VirtualCaller record(String name) {
    file = folder.resolve(name);
    recorder = new Recorder(file, Runnable::run, Assertions::fail);
    follower = new Follower(recorder);
    network.every(3, follower::save);
    VirtualCaller caller = join("recorder", follower);
    caller.audio.track.setMuted(true);
    return caller;
  }

  private Playback finishAt(double second) {
    network.runUntil(second);
    recorder.close();
    Playback playback = Playback.of(file);
    assertThat(playback.errors()).isZero();
    return playback;
  }

  private static void assertFlashesWithTheBeep(Playback playback, double aboutSecond) {
    long from = Math.round((aboutSecond - 0.5) * 1e6);
    double beep =
        playback.peaks().tailMap(from).entrySet().stream()
                .filter(peak -> peak.getValue() > 3000)
                .findFirst()
                .orElseThrow()
                .getKey()
            / 1e6;
    assertThat(beep).isCloseTo(aboutSecond, within(0.3));
    assertThat(playback.at(beep + 0.06).dial()).as("at %s", beep).isGreaterThan(128);
    assertThat(playback.at(beep + 0.2).dial()).as("after %s", beep).isBetween(BLACK, 128);
  }

  @ParameterizedTest
  @ValueSource(strings = {"call.mkv", "a call: two.MP4", "call.ts"})
  void aRecordingFollowsItsParticipantThroughAllThatHappens(String name) throws IOException {
    record(name);
    VirtualCaller talker = join("talker");
    network.runUntil(0.5);
    join("other").withCamera();
    network.runUntil(4.5);
    talker.withCamera();
    network.runUntil(6.5);
    talker.audio.track.setMuted(true);
    talker.video.track.setMuted(true);
    network.runUntil(8.5);
    talker.clockAheadMicros = -3_600_000_000L;
    talker.audio.track.setMuted(false);
    talker.video.track.setMuted(false);
    network.runUntil(10.5);
    talker.room.reconnect();
    network.runUntil(12.5);
    talker.close();
    network.runUntil(14.5);
    join("talker").withCamera();
    Playback playback = finishAt(16.5);

    assertThat(playback.sizes()).containsExactly(SIZE);
    assertThat(playback.seconds()).isCloseTo(16.4, within(0.2));
    for (double dark : List.of(0.1, 4.0, 7.5, 13.8)) {
      assertThat(playback.at(dark).edge()).as("at %s", dark).isLessThan(BLACK);
    }
    assertThat(playback.peak(6.8, 8.3)).isLessThan(50);
    for (double second : List.of(6.0, 10.0, 12.0, 16.0)) {
      assertFlashesWithTheBeep(playback, second);
    }
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files).containsExactly(file);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"call.mkv", "call.mp4", "call.ts"})
  void aFileThatIsNeverClosedLacksUnderTwoSeconds(String name) throws IOException {
    record(name);
    VirtualCaller talker = join("talker").withCamera();
    for (double second : List.of(3.3, 6.6)) {
      network.runUntil(second);
      Playback left = Playback.of(Files.copy(file, folder.resolve(second + name)));

      assertThat(left.errors()).isZero();
      assertThat(left.seconds()).isGreaterThan(second - 1.5);
      assertThat(left.pictures().lastKey() / 1e6).isGreaterThan(second - 2);
      talker.audio.track.setMuted(true);
      talker.video.track.setMuted(true);
    }
    recorder.close();
  }

  @Test
  void aSharedScreenTakesTheCamerasPlaceAndSendsNothingWhileItStandsStill() {
    VirtualCaller viewer = record("call.mp4");
    VirtualCaller talker = join("talker").withCamera();
    network.runUntil(1);
    BufferedImage slide = new BufferedImage(100, 100, BufferedImage.TYPE_INT_RGB);
    Arrays.fill(Scaler.pixels(slide), 0xffffff);
    try (ScreenBroadcast screen = new ScreenBroadcast(talker.room, new Size(100, 100))) {
      for (int beat = 5; beat < 30; beat++) {
        screen.send(slide, network.nowMicros());
        network.advanceMillis(200);
      }
    }
    Playback playback = finishAt(7.5);

    assertThat(viewer.widthsFrom(talker, 1, 2)).contains(100);
    assertThat(viewer.widthsFrom(talker, 4, 6)).doesNotContain(100);
    assertThat(playback.sizes()).containsExactly(SIZE);
    assertThat(playback.at(5.5).dial()).as("the slide").isGreaterThan(240);
    assertThat(playback.at(5.5).edge()).as("the bar beside it").isLessThan(BLACK);
    assertFlashesWithTheBeep(playback, 7);
    assertThat(viewer.speakers).contains(List.of("talker"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"call.mkv", "call.mp4", "call.ts"})
  void aCameraMayComeAfterASingleFrameOfSound(String name) {
    file = folder.resolve(name);
    recorder = new Recorder(file, Runnable::run, Assertions::fail);
    try (OpusEncoder opus = new OpusEncoder();
        TestPattern pattern = new TestPattern(SIZE, "")) {
      recorder.addSound(opus.encode(new short[Opus.FRAME_SAMPLES]), 0);
      recorder.expectVideo(SIZE);
      for (long time = 20_000; time <= 200_000; time += 20_000) {
        recorder.addSound(opus.encode(new short[Opus.FRAME_SAMPLES]), time);
        recorder.addPicture(pattern.pictureAt(time), time);
      }
    }
    Playback playback = finishAt(0);

    assertThat(playback.pictures()).hasSize(10);
    assertThat(playback.seconds()).isCloseTo(0.22, within(0.01));
  }

  @Test
  void someoneWithoutACameraIsRecordedAsSound() {
    record("voice.mkv");
    join("talker");
    Playback playback = finishAt(2);

    assertThat(playback.seconds()).isCloseTo(1.9, within(0.1));
    assertThat(FileVideo.open(file, SIZE)).isEmpty();
  }

  @Test
  void anEmptyCallLeavesAnEarlierFileAlone() throws IOException {
    Files.writeString(folder.resolve("old.mkv"), "precious");
    record("old.mkv");
    network.runUntil(2);
    recorder.close();

    assertThat(follower.describe(file)).contains("was not written");
    assertThat(file).hasContent("precious");
  }
}
