package dev.punctual.android.internal.audio;

import static android.media.AudioDeviceInfo.TYPE_BLUETOOTH_SCO;
import static android.media.AudioDeviceInfo.TYPE_BUILTIN_EARPIECE;
import static android.media.AudioDeviceInfo.TYPE_BUILTIN_SPEAKER;
import static android.media.AudioDeviceInfo.TYPE_WIRED_HEADSET;
import static android.media.AudioManager.AUDIOFOCUS_GAIN;
import static android.media.AudioManager.AUDIOFOCUS_LOSS_TRANSIENT;
import static android.media.AudioManager.AUDIOFOCUS_LOSS_TRANSIENT_CAN_DUCK;
import static android.media.AudioManager.MODE_IN_COMMUNICATION;
import static android.media.AudioManager.MODE_NORMAL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.robolectric.Shadows.shadowOf;
import static org.robolectric.shadows.ShadowLooper.idleMainLooper;

import android.media.AudioDeviceInfo;
import android.media.AudioManager;
import android.os.Build;
import java.util.ArrayList;
import java.util.List;
import org.junit.Before;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadows.AudioDeviceInfoBuilder;

@RunWith(RobolectricTestRunner.class)
public class AudioFocusTest {
  private final AudioManager manager =
      RuntimeEnvironment.getApplication().getSystemService(AudioManager.class);
  private final List<Boolean> changes = new ArrayList<>();
  private final AudioFocus focus =
      new AudioFocus(RuntimeEnvironment.getApplication(), changes::add);

  @Before
  public void buildThePhone() {
    plugIn(TYPE_BUILTIN_EARPIECE);
    plugIn(TYPE_BUILTIN_SPEAKER);
  }

  @Test
  public void soundGoesToTheBestDeviceThereIs() {
    focus.request();
    assertThat(route()).isEqualTo(TYPE_BUILTIN_SPEAKER);
    plugIn(TYPE_BLUETOOTH_SCO);
    assertThat(route()).isEqualTo(TYPE_BLUETOOTH_SCO);
    plugIn(TYPE_WIRED_HEADSET);
    assertThat(route()).isEqualTo(TYPE_WIRED_HEADSET);
  }

  @Test
  public void aPhoneCallGetsTheDeviceAsItWasAndGivesItBack() {
    focus.request();
    tell(AUDIOFOCUS_LOSS_TRANSIENT);
    assertThat(manager.getMode()).isEqualTo(MODE_NORMAL);
    assertThat(route()).isNotEqualTo(TYPE_BUILTIN_SPEAKER);

    tell(AUDIOFOCUS_GAIN);
    assertThat(manager.getMode()).isEqualTo(MODE_IN_COMMUNICATION);
    assertThat(route()).isEqualTo(TYPE_BUILTIN_SPEAKER);
    assertThat(changes).containsExactly(true, false, true);
  }

  @Test
  public void duringAPhoneCallItWaitsItsTurn() {
    shadowOf(manager).setNextFocusRequestResponse(AudioManager.AUDIOFOCUS_REQUEST_DELAYED);
    focus.request();
    assertThat(focus.isHeld()).isFalse();
    assertThat(manager.getMode()).isEqualTo(MODE_NORMAL);

    tell(AUDIOFOCUS_GAIN);
    assertThat(changes).containsExactly(true);
  }

  @Test
  public void neitherAChimeNorLateNewsChangesAnything() {
    focus.request();
    tell(AUDIOFOCUS_LOSS_TRANSIENT_CAN_DUCK);
    focus.abandon();
    tell(AUDIOFOCUS_GAIN);
    assertThat(changes).containsExactly(true, false);
  }

  private void tell(int change) {
    shadowOf(manager).getLastAudioFocusRequest().listener.onAudioFocusChange(change);
  }

  private void plugIn(int type) {
    AudioDeviceInfo device = AudioDeviceInfoBuilder.newBuilder().setType(type).build();
    if (Build.VERSION.SDK_INT >= 31) {
      shadowOf(manager).addAvailableCommunicationDevice(device, false);
    }
    shadowOf(manager).addOutputDevice(device, true);
    idleMainLooper();
  }

  /** With nothing chosen, Android plays on a wired headset if there is one. */
  @SuppressWarnings("deprecation")
  private int route() {
    if (Build.VERSION.SDK_INT >= 31) {
      AudioDeviceInfo chosen = manager.getCommunicationDevice();
      return chosen == null ? TYPE_WIRED_HEADSET : chosen.getType();
    }
    if (manager.isSpeakerphoneOn()) {
      return TYPE_BUILTIN_SPEAKER;
    }
    return manager.isBluetoothScoOn() ? TYPE_BLUETOOTH_SCO : TYPE_WIRED_HEADSET;
  }
}
