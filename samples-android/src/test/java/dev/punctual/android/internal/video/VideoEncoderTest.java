package dev.punctual.android.internal.video;

import static android.media.MediaFormat.KEY_BITRATE_MODE;
import static android.media.MediaFormat.KEY_HEIGHT;
import static android.media.MediaFormat.KEY_LEVEL;
import static android.media.MediaFormat.KEY_PROFILE;
import static android.media.MediaFormat.KEY_WIDTH;
import static dev.punctual.media.FrameType.DELTA;
import static dev.punctual.media.FrameType.KEY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.robolectric.shadows.ShadowLooper.idleMainLooper;

import android.media.MediaFormat;
import android.os.Handler;
import android.os.Looper;
import dev.punctual.android.testing.FakeCodec;
import dev.punctual.android.testing.FakePicture;
import dev.punctual.media.FrameType;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;

/** The camera gives 30 pictures a second. A new codec has no buffer free for its first. */
@RunWith(RobolectricTestRunner.class)
public class VideoEncoderTest {
  private final FakePicture picture = new FakePicture(640, 480);
  private final Random jitter = new Random(1);
  private final List<FrameType> types = new ArrayList<>();
  private final List<ByteBuffer> frames = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private final VideoEncoder encoder =
      new VideoEncoder(
          new Handler(Looper.getMainLooper()),
          (frame, presentationMicros, type) -> {
            frames.add(frame);
            types.add(type);
          },
          problems::add);
  private long nowMicros;

  @Before
  public void giveARate() {
    FakeCodec.reset();
    encoder.onTargetRate(900_000);
  }

  @Test
  public void followsTheTargetRateWithoutRestarting() {
    encode(2, 0);
    assertThat(codec().bitsPerSecond).isEqualTo(900_000);
    encoder.onTargetRate(600_000);
    encode(30, 0);

    assertThat(codec().bitsPerSecond).isEqualTo(600_000);
    assertThat(FakeCodec.STARTED).hasSize(1);
  }

  @Test
  public void picturesGetSmallerAndFewerAsTheTargetFallsAndComeBackWithIt() {
    assertThat(settleAt(900_000)).isEqualTo("640x480, 30 a second");
    assertThat(settleAt(350_000)).isEqualTo("512x384, 30 a second");
    assertThat(settleAt(200_000)).isEqualTo("384x288, 20 a second");
    assertThat(settleAt(100_000)).isEqualTo("320x240, 15 a second");
    assertThat(settleAt(50_000)).isEqualTo("256x192, 10 a second");
    assertThat(settleAt(900_000)).isEqualTo("640x480, 30 a second");
    assertThat(types).filteredOn(KEY::equals).hasSize(6);
  }

  @Test
  public void makesKeyFramesOnRequestEachWithTheParameterSets() {
    encode(3, 0);
    encoder.onKeyFrameRequest();
    encode(2, 0);

    assertThat(types).containsExactly(KEY, DELTA, KEY, DELTA);
    assertThat(List.of(frames.get(0), frames.get(2)))
        .containsOnly(ByteBuffer.wrap(FakeCodec.WHOLE_KEY_FRAME));
  }

  @Test
  public void holdsNoCodecWhilePaused() {
    encode(2, 0);
    encoder.onTargetRate(0);
    encode(3, 0);

    assertThat(types).containsExactly(KEY);
    assertThat(FakeCodec.STARTED).allMatch(codec -> codec.released);
  }

  @Test
  public void aTurnOfTheDeviceSwapsTheSides() {
    encode(2, 0);
    encode(2, 270);

    assertThat(size()).isEqualTo("480x640");
    assertThat(types).containsExactly(KEY, KEY);
  }

  @Test
  public void replacesABrokenCodecSilentlyAndWithTheSameSettings() {
    encode(2, 0);
    codec().broken = true;
    encode(3, 0);

    assertThat(types).containsExactly(KEY, KEY);
    assertThat(codec().format.containsKey(KEY_PROFILE)).isTrue();
    assertThat(problems).isEmpty();
  }

  @Test
  public void triesAgainWithoutAForcedProfile() {
    FakeCodec.refuses = format -> format.containsKey(KEY_PROFILE) || format.containsKey(KEY_LEVEL);
    encode(3, 0);

    assertThat(types).containsExactly(KEY);
    assertThat(codec().format.containsKey(KEY_BITRATE_MODE)).isTrue();
    assertThat(problems).isEmpty();
  }

  @Test
  public void alsoWhenTheCodecObjectsOnlyOnceItRuns() {
    FakeCodec.refuses = format -> format.containsKey(KEY_BITRATE_MODE);
    FakeCodec.failsLater = format -> format.containsKey(KEY_PROFILE);
    encode(6, 0);

    assertThat(types).containsExactly(KEY);
    assertThat(problems).isEmpty();
  }

  @Test
  public void aCodecThatRefusesSmallPicturesGetsTheSmallestThatItTakes() {
    FakeCodec.refuses = format -> format.getInteger(KEY_HEIGHT) < 288;
    assertThat(settleAt(50_000)).isEqualTo("384x288, 10 a second");
    assertThat(problems).isEmpty();
  }

  @Test
  public void saysOnceThatNoCodecWillStart() {
    FakeCodec.refuses = format -> true;
    encoder.onTargetRate(50_000);
    encode(60, 0);
    assertThat(problems).containsExactly("this device's codec for video/avc did not start");
  }

  private String settleAt(long bitsPerSecond) {
    encoder.onTargetRate(bitsPerSecond);
    encode(100, 0);
    int before = frames.size();
    encode(90, 0);
    return size() + ", " + Math.round((frames.size() - before) / 3.0) + " a second";
  }

  private void encode(int pictures, int degrees) {
    for (int i = 0; i < pictures; i++) {
      idleMainLooper();
      nowMicros += 33_333;
      encoder.encode(picture, degrees, nowMicros + jitter.nextInt(4_000));
    }
    idleMainLooper();
  }

  private static String size() {
    return codec().format.getInteger(KEY_WIDTH) + "x" + codec().format.getInteger(KEY_HEIGHT);
  }

  private static FakeCodec codec() {
    List<FakeCodec> running = FakeCodec.running(MediaFormat.MIMETYPE_VIDEO_AVC, true);
    assertThat(running).hasSize(1);
    return running.get(0);
  }
}
