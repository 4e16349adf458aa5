package dev.punctual.desktop.internal.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.punctual.desktop.internal.codec.Ffmpeg;
import dev.punctual.desktop.internal.codec.H264Encoder;
import dev.punctual.desktop.internal.codec.MediaFileWriter;
import dev.punctual.desktop.internal.codec.Opus;
import dev.punctual.desktop.internal.codec.OpusEncoder;
import dev.punctual.desktop.internal.codec.Picture;
import dev.punctual.desktop.internal.codec.Scaler;
import dev.punctual.desktop.internal.codec.Size;
import dev.punctual.desktop.internal.source.AudioSource;
import dev.punctual.desktop.internal.source.FileAudio;
import dev.punctual.desktop.internal.source.FileVideo;
import dev.punctual.desktop.internal.source.TestPattern;
import dev.punctual.desktop.internal.source.TestTone;
import dev.punctual.desktop.internal.source.VideoSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputFileTest {
  private static final Size SIZE = new Size(128, 72);
  private static final long PICTURE_MICROS = 40_000;

  private @TempDir Path folder;

  @BeforeAll
  static void loadCodecs() {
    Ffmpeg.load();
  }

  /** A second of the test pattern and its beep, or of black and silence, stamped from a time. */
  private byte[] second(String extension, Size size, long fromSecond, boolean lit)
      throws IOException {
    Path file = folder.resolve("part." + extension);
    TestTone tone = new TestTone("");
    try (MediaFileWriter writer = new MediaFileWriter(file);
        OpusEncoder opus = new OpusEncoder();
        H264Encoder h264 = new H264Encoder(size, 25, 2_000_000, false);
        TestPattern pattern = new TestPattern(size, "");
        Scaler scaler = new Scaler()) {
      h264.onTargetRate(2_000_000);
      writer.addVideo(size, h264.encode(scaler.black(size)).orElseThrow());
      h264.onKeyFrameRequest();
      writer.start();
      for (long time = 0; time < 1_000_000; time += Opus.FRAME_MICROS) {
        long stamp = fromSecond * 1_000_000 + time;
        short[] sound = lit ? tone.frameAt(time) : new short[Opus.FRAME_SAMPLES];
        writer.writeAudio(opus.encode(sound), stamp, stamp + Opus.FRAME_MICROS);
        if (time % PICTURE_MICROS == 0) {
          Picture picture = lit ? pattern.pictureAt(time) : scaler.black(size);
          writer.writeVideo(h264.encode(picture).orElseThrow(), stamp, stamp + PICTURE_MICROS);
        }
      }
    }
    return Files.readAllBytes(file);
  }

  private void assertFlashesAndBeepsEvery(long periodMicros, Path file) {
    try (VideoSource video = FileVideo.open(file, new Size(640, 360)).orElseThrow();
        AudioSource audio = FileAudio.open(file).orElseThrow();
        Scaler scaler = new Scaler()) {
      assertThat(video.size()).isEqualTo(SIZE);
      for (long time = 60_000; time < 8_000_000; time += 250_000) {
        boolean flashes = Playback.shot(video.pictureAt(time), scaler).dial() > 128;
        short[] sound = audio.frameAt(time);
        boolean beeps = IntStream.range(0, sound.length).anyMatch(i -> sound[i] > 3000);

        assertThat(beeps).as("sound at %d", time).isEqualTo(time % periodMicros < 100_000);
        // Late in each second the dial's hand is bright too.
        if (time % 1_000_000 < 600_000) {
          assertThat(flashes).as("picture at %d", time).isEqualTo(beeps);
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mkv", "mp4", "ts"})
  void aFileRepeatsWithItsFlashAndItsBeepInStep(String extension) throws IOException {
    Path file = Files.write(folder.resolve("in." + extension), second(extension, SIZE, 0, true));

    assertFlashesAndBeepsEvery(1_000_000, file);
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "0, 61", "0, 0", "500, 3", "3, 90000"})
  void bothHalvesOfAJoinedFilePlayWhateverTheirTimesAndSizes(long first, long second)
      throws IOException {
    Path file = Files.write(folder.resolve("joined.ts"), second("ts", SIZE, first, true));
    Files.write(file, second("ts", new Size(64, 96), second, false), StandardOpenOption.APPEND);

    assertFlashesAndBeepsEvery(2_000_000, file);
  }

  @Test
  void aSampleRateThatChangesKeepsTheFilesLength() throws IOException {
    // Silent mono frames of 1,024 samples, at 48 kHz and at 16 kHz: a second of each.
    String frames = "fff14c40017ffc01182007".repeat(47) + "fff16040017ffc01182007".repeat(16);
    Path file = Files.write(folder.resolve("joined.aac"), HexFormat.of().parseHex(frames));
    Playback playback = Playback.of(file);

    assertThat(playback.seconds()).isCloseTo(2.03, within(0.02));
    assertThat(playback.peaks().lastKey() / 1e6).isCloseTo(2.03 - 0.064, within(0.02));
  }
}
