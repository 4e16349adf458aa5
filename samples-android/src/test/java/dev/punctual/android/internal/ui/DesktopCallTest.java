package dev.punctual.android.internal.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.android.R;
import dev.punctual.android.testing.Await;
import dev.punctual.android.testing.DesktopCodecs;
import dev.punctual.android.testing.FakeCodec;
import dev.punctual.android.testing.FakeImageReader;
import dev.punctual.android.testing.LoopbackRelay;
import dev.punctual.android.testing.Tone;
import dev.punctual.desktop.internal.Main;
import dev.punctual.desktop.internal.codec.StreamReader;
import dev.punctual.media.TrackKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.After;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;

/** The app, with real H.264 and Opus behind MediaCodec, in a call with {@code punctual call}. */
@RunWith(RobolectricTestRunner.class)
public class DesktopCallTest {
  /** The card as the front camera's sensor sees it, turned three quarters clockwise. */
  private static final String UPRIGHT_CARD = " green white red blue";

  @Rule(order = 0)
  public final LoopbackRelay relay = new LoopbackRelay();

  @Rule(order = 1)
  public final Phone phone = new Phone(relay);

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final DesktopCodecs codecs = new DesktopCodecs();
  private Process desktop;
  private Path log;

  @After
  public void endTheDesktop() {
    if (desktop != null) {
      desktop.destroyForcibly();
    }
  }

  /** The desktop records the phone, and then sends that recording back to it. */
  @Test
  public void eachDecodesTheOthersPicturesAndSound() throws IOException {
    FakeCodec.works = codecs::workFor;
    Path recording = folder.getRoot().toPath().resolve("phone.mkv");
    phone.joinWithTheCameraOn();

    startDesktop("--test-pattern", "--record", recording.toString());
    Await.repeat(
        FakeImageReader::expose,
        "the desktop has had a few seconds of video",
        () -> picturesEncoded() >= 90 && phone.hardware.played.size() >= 150);
    stopDesktop();

    assertTheCard(read(recording, TrackKind.VIDEO, file -> DesktopCodecs.describe(file.picture())));
    assertMostlyTheTone(read(recording, TrackKind.AUDIO, StreamReader::samples));

    Await.until("the desktop has left", () -> phone.tiles().getChildCount() == 0);
    phone.hardware.played.clear();
    startDesktop("--input", recording.toString());
    phone.createSurface(R.id.picture);
    Await.until(
        "the phone has drawn and played",
        () -> filmed(codecs.drawn).size() >= 60 && phone.hardware.played.size() >= 150);

    assertTheCard(codecs.drawn);
    assertMostlyTheTone(phone.hardware.played.stream().map(Tone::samplesOf).toList());
    assertThat(phone.shows(R.id.placeholder)).isFalse();
    assertThat(phone.text(R.id.notice)).isEmpty();
    stopDesktop();
  }

  private void startDesktop(String... source) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of("call", "--headless", "--no-warm-up", "--name", "desk"));
    command.addAll(List.of("--to", LoopbackRelay.HOST + ":" + relay.port()));
    command.addAll(List.of("--room", LoopbackRelay.ROOM, "--pin", relay.fingerprint()));
    command.addAll(List.of(source));
    log = folder.newFile().toPath();
    desktop =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  private void stopDesktop() {
    desktop.destroy();
    Await.until("the desktop ends", () -> !desktop.isAlive());
  }

  private static int picturesEncoded() {
    return FakeCodec.STARTED.stream()
        .filter(FakeCodec::encodesVideo)
        .mapToInt(codec -> codec.inputs.size())
        .sum();
  }

  private static <T> List<T> read(Path recording, TrackKind kind, Function<StreamReader, T> take) {
    List<T> frames = new ArrayList<>();
    try (StreamReader file = StreamReader.openFile(recording, kind).orElseThrow()) {
      while (file.next()) {
        frames.add(take.apply(file));
      }
      assertThat(file.errors()).isZero();
    }
    return frames;
  }

  private void assertTheCard(List<String> pictures) throws IOException {
    assertThat(filmed(pictures))
        .as("the desktop said: %s", Files.readString(log))
        .hasSizeGreaterThan(20)
        .allMatch(picture -> picture.endsWith(UPRIGHT_CARD));
  }

  /** A recording is black until the first picture comes. */
  private static List<String> filmed(List<String> pictures) {
    return pictures.stream().filter(picture -> !picture.endsWith(" black".repeat(4))).toList();
  }

  /** A busy machine leaves gaps, which are concealed. */
  private static void assertMostlyTheTone(List<short[]> frames) {
    assertThat(frames).hasSizeGreaterThan(50);
    assertThat(frames.stream().filter(Tone::isIn).count()).isGreaterThan(frames.size() / 2);
  }
}
