package dev.punctual.android.internal.ui;

import static android.Manifest.permission.CAMERA;
import static android.Manifest.permission.RECORD_AUDIO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.robolectric.Shadows.shadowOf;

import android.content.pm.ServiceInfo;
import android.os.Build;
import dev.punctual.android.R;
import dev.punctual.android.testing.Await;
import dev.punctual.android.testing.LoopbackRelay;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import org.junit.Rule;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;

/** All that can happen between the first screen and the room. */
@RunWith(RobolectricTestRunner.class)
public class JoinTest {
  @Rule(order = 0)
  public final LoopbackRelay relay = new LoopbackRelay();

  @Rule(order = 1)
  public final Phone phone = new Phone(relay);

  @Test
  public void withPermissionsRefusedItJoinsToWatchAndSaysSo() {
    phone.join();
    awaitNotice("You are in the room");

    assertThat(phone.text(R.id.notice)).contains("cannot see you", "cannot hear you");
    assertThat(phone.shows(R.id.mute) || phone.shows(R.id.camera)).isFalse();
    if (Build.VERSION.SDK_INT >= 30) {
      assertThat(phone.service.get().getForegroundServiceType())
          .isEqualTo(ServiceInfo.FOREGROUND_SERVICE_TYPE_MEDIA_PLAYBACK);
    }
  }

  @Test
  public void aViewersTokenLeavesTheDevicesOff() {
    phone.field(R.id.token).setText(LoopbackRelay.VIEWER_TOKEN);
    phone.join(CAMERA, RECORD_AUDIO);
    awaitNotice("watch and listen only");

    assertThat(phone.shows(R.id.mute) || phone.shows(R.id.preview)).isFalse();
    assertThat(phone.hardware.isRecording()).isFalse();
  }

  @Test
  public void aWrongTokenIsExplained() {
    phone.field(R.id.token).setText("guess");
    phone.join(CAMERA, RECORD_AUDIO);
    assertThat(phone.awaitFailure()).contains("turned you away", "token");
  }

  @Test
  public void aWrongFingerprintIsExplained() {
    phone.field(R.id.fingerprint).setText("AB:".repeat(31) + "AB");
    phone.join(CAMERA, RECORD_AUDIO);
    assertThat(phone.awaitFailure()).contains("Check the fingerprint", "not the pinned");
  }

  @Test
  public void withNoFingerprintASelfSignedRelayIsRefused() {
    phone.field(R.id.fingerprint).setText("");
    phone.join(CAMERA, RECORD_AUDIO);
    assertThat(phone.awaitFailure()).contains("could not prove who it is");
  }

  @Test
  public void anAbsentRelayIsExplainedAndEverythingStops() {
    relay.stop();
    phone.join(CAMERA, RECORD_AUDIO);

    assertThat(phone.awaitFailure()).contains("Cannot reach the relay");
    assertThat(shadowOf(phone.service.get()).isStoppedBySelf()).isTrue();
    phone.awaitThreadsEnd();
  }

  @Test
  public void leavingDuringTheHandshakeIsNoFailure() throws IOException {
    try (DatagramSocket silent = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      phone.field(R.id.relay).setText(LoopbackRelay.HOST + ":" + silent.getLocalPort());
      phone.join(CAMERA, RECORD_AUDIO);
      silent.setSoTimeout(60_000);
      silent.receive(new DatagramPacket(new byte[1500], 1500));

      phone.press(R.id.leave);
      phone.awaitThreadsEnd();
      assertThat(phone.call().failure()).isEmpty();
    }
  }

  @Test
  public void wrongFieldsAreMarkedAndNothingStarts() {
    phone.field(R.id.relay).setText("no port");
    phone.field(R.id.room).setText(" ");
    phone.field(R.id.fingerprint).setText("abc");
    phone.field(R.id.token).setText("x".repeat(100_000));
    phone.joinScreen.findViewById(R.id.join).performClick();

    assertThat(phone.field(R.id.relay).getError()).contains("a host and a port");
    assertThat(phone.field(R.id.room).getError()).contains("1 to 64");
    assertThat(phone.field(R.id.fingerprint).getError()).contains("64 hexadecimal");
    assertThat(phone.field(R.id.token).getError()).contains("too long");
    assertThat(phone.field(R.id.name).getError()).isNull();
    assertThat(shadowOf(phone.application).getNextStartedService()).isNull();
  }

  private void awaitNotice(String words) {
    Await.until("it says: " + words, () -> phone.text(R.id.notice).contains(words));
  }
}
