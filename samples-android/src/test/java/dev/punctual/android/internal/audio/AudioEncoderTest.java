package dev.punctual.android.internal.audio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.robolectric.shadows.ShadowLooper.idleMainLooper;

import android.os.Build;
import android.os.Handler;
import android.os.Looper;
import dev.punctual.android.testing.DesktopCodecs;
import dev.punctual.android.testing.FakeCodec;
import dev.punctual.android.testing.Tone;
import dev.punctual.desktop.internal.codec.OpusDecoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.After;
import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;

/** Whichever encoder the version of Android leads to, the desktop's decoder hears its packets. */
@RunWith(RobolectricTestRunner.class)
public class AudioEncoderTest {
  private final DesktopCodecs codecs = new DesktopCodecs();
  private final OpusDecoder decoder = new OpusDecoder();
  private final List<short[]> heard = new ArrayList<>();
  private final List<Long> timesMicros = new ArrayList<>();
  private final List<String> problems = new ArrayList<>();
  private final AudioEncoder encoder =
      new AudioEncoder(
          new Handler(Looper.getMainLooper()),
          (packet, timeMicros) -> {
            byte[] bytes = new byte[packet.remaining()];
            packet.get(bytes);
            heard.add(decoder.decode(bytes));
            timesMicros.add(timeMicros);
          },
          problems::add);

  @Before
  public void useRealCodecs() {
    FakeCodec.reset();
    FakeCodec.works = codecs::workFor;
  }

  @After
  public void close() {
    encoder.close();
    idleMainLooper();
    decoder.close();
    assertThat(problems).isEmpty();
  }

  @Test
  public void usesThePlatformsEncoderWhereThereIsOne() {
    encode(20, 1_000_000);

    assertThat(heard.subList(5, 20)).allMatch(Tone::isIn);
    assertThat(FakeCodec.STARTED).hasSize(Build.VERSION.SDK_INT < 29 ? 0 : 1);
  }

  @Test
  public void goesOnInJavaWhenThePlatformsFails() {
    FakeCodec.failsLater = format -> true;
    encode(20, 1_000_000);

    assertThat(heard).hasSizeGreaterThanOrEqualTo(19);
    assertThat(heard.subList(5, 19)).allMatch(Tone::isIn);
  }

  @Test
  public void packetsKeepTheirCaptureTimesAcrossAMute() {
    encode(2, 1_000_000);
    encode(2, 9_000_000);
    assertThat(timesMicros).containsExactly(1_000_000L, 1_020_000L, 9_000_000L, 9_020_000L);
  }

  @Test
  public void theLevelRunsFromSilenceToFullScale() {
    short[] samples = new short[960];
    assertThat(AudioEncoder.level(samples)).isZero();
    assertThat(AudioEncoder.level(Tone.frame())).isCloseTo(0.173, within(0.001));
    Arrays.fill(samples, Short.MIN_VALUE);
    assertThat(AudioEncoder.level(samples)).isOne();
  }

  private void encode(int frames, long startMicros) {
    for (int i = 0; i < frames; i++) {
      encoder.encode(Tone.frame(), startMicros + i * 20_000L);
      idleMainLooper();
    }
  }
}
