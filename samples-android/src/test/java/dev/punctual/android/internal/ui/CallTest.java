package dev.punctual.android.internal.ui;

import static android.Manifest.permission.CAMERA;
import static android.Manifest.permission.RECORD_AUDIO;
import static android.media.MediaFormat.MIMETYPE_AUDIO_OPUS;
import static android.media.MediaFormat.MIMETYPE_VIDEO_AVC;
import static dev.punctual.media.TrackKind.AUDIO;
import static dev.punctual.media.TrackKind.VIDEO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.robolectric.Shadows.shadowOf;

import android.media.AudioManager;
import android.media.MediaFormat;
import android.media.audiofx.AcousticEchoCanceler;
import android.net.ConnectivityManager;
import android.net.ConnectivityManager.NetworkCallback;
import android.net.Network;
import android.net.NetworkCapabilities;
import android.view.Surface;
import android.widget.TextView;
import dev.punctual.android.R;
import dev.punctual.android.testing.Await;
import dev.punctual.android.testing.Caller;
import dev.punctual.android.testing.FakeAudioEffect;
import dev.punctual.android.testing.FakeCodec;
import dev.punctual.android.testing.FakeImageReader;
import dev.punctual.android.testing.LoopbackRelay;
import dev.punctual.media.FrameType;
import dev.punctual.rooms.RemoteTrack;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.After;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.shadows.ShadowNetwork;
import org.robolectric.shadows.ShadowNetworkCapabilities;
import org.robolectric.shadows.ShadowPowerManager;

/** The whole app, from its screens to a real relay, with another participant in the room. */
@RunWith(RobolectricTestRunner.class)
public class CallTest {
  @Rule(order = 0)
  public final LoopbackRelay relay = new LoopbackRelay();

  @Rule(order = 1)
  public final Phone phone = new Phone(relay);

  private final List<Caller> crowd = new ArrayList<>();
  private Caller other;

  @Before
  public void fillTheRoom() throws IOException {
    other = new Caller(relay, "desk");
  }

  @After
  public void emptyTheRoom() {
    other.close();
    crowd.forEach(Caller::close);
  }

  @Test
  public void sendsTheFrontCameraUprightAtTheTargetRate() {
    phone.joinWithTheCameraOn();
    awaitVideo();

    assertThat(other.video.get(0).data()).isEqualTo(FakeCodec.WHOLE_KEY_FRAME);
    assertThat(encodedShape()).isEqualTo(3 / 4.0);
    Await.until("the overlay shows", () -> phone.shows(R.id.overlay));
    assertThat(phone.text(R.id.overlay))
        .matches("Rate \\d+ of \\d+ kbit/s\nDelay \\d+ ms.*\nOn time .*% out, .*% in");
  }

  @Test
  public void muteFreesTheMicrophoneAndTellsTheOthers() {
    phone.join(RECORD_AUDIO);
    awaitSound();
    Await.until("it counts as speaking", () -> !other.room.activeSpeakers().isEmpty());

    phone.press(R.id.mute);
    Await.until("it is off", () -> !other.isOffered(AUDIO) && !phone.hardware.isRecording());
    phone.callScreen.recreate();
    Await.until("the button keeps its state", () -> phone.text(R.id.mute).equals("Unmute"));

    phone.press(R.id.mute);
    awaitSound();
  }

  @Test
  public void recordsWithTheEchoCancellerOn() {
    phone.join(RECORD_AUDIO);
    awaitSound();
    assertThat(FakeAudioEffect.ENABLED).singleElement().isInstanceOf(AcousticEchoCanceler.class);

    phone.press(R.id.mute);
    Await.until("it is released", FakeAudioEffect.ENABLED::isEmpty);
  }

  @Test
  public void cameraOffClosesItAndTellsTheOthers() {
    phone.joinWithTheCameraOn();
    awaitVideo();

    phone.press(R.id.camera);
    Await.until("it is off", () -> !other.isOffered(VIDEO) && !FakeImageReader.isOpen());
    assertThat(phone.shows(R.id.preview)).isFalse();
    awaitSound();

    phone.press(R.id.camera);
    awaitVideo();
  }

  @Test
  public void theCameraSwitchesThereAndBack() {
    phone.joinWithTheCameraOn();
    awaitVideo();

    phone.press(R.id.switch_camera);
    Await.until("the back camera opens", () -> FakeImageReader.openWidth() == 352);
    other.video.clear();
    Await.repeat(
        FakeImageReader::expose,
        "its pictures arrive",
        () -> other.video.stream().anyMatch(frame -> frame.type() == FrameType.KEY));

    phone.press(R.id.switch_camera);
    Await.until("the front camera opens", () -> FakeImageReader.openWidth() == 640);
  }

  @Test
  public void aPhoneCallPutsTheCallOnHoldUntilItEnds() {
    phone.joinWithTheCameraOn();
    awaitVideo();
    awaitPlayback();

    phone.hardware.changeAudioFocus(AudioManager.AUDIOFOCUS_LOSS_TRANSIENT);
    Await.repeat(
        other::sendFrames,
        "nothing is sent or played",
        () ->
            !other.isOffered(AUDIO)
                && !other.isOffered(VIDEO)
                && !phone.hardware.isRecording()
                && !FakeImageReader.isOpen()
                && FakeCodec.running(MIMETYPE_AUDIO_OPUS, false).isEmpty()
                && phone.text(R.id.notice).contains("On hold"));

    phone.hardware.changeAudioFocus(AudioManager.AUDIOFOCUS_GAIN);
    awaitSound();
    awaitVideo();
    awaitPlayback();
  }

  @Test
  public void resumeTakesTheSoundBackFromAnotherAppAndLeavesAMuteOn() {
    phone.joinWithTheCameraOn();
    phone.press(R.id.mute);
    phone.hardware.changeAudioFocus(AudioManager.AUDIOFOCUS_LOSS);
    phone.press(R.id.resume);

    awaitPlayback();
    awaitVideo();
    assertThat(phone.shows(R.id.resume)).isFalse();
    assertThat(other.isOffered(AUDIO)).isFalse();
  }

  @Test
  public void showsAndPlaysTheOtherParticipantUntilTheyLeave() {
    phone.join(CAMERA, RECORD_AUDIO);
    awaitPlayback();
    assertThat(phone.hardware.played.get(0)).isEqualTo(Caller.OPUS_PACKET);

    FakeCodec decoder = awaitPictureOn(phone.createSurface(R.id.picture));
    assertThat(decoder.inputs.get(0)).isEqualTo(FakeCodec.WHOLE_KEY_FRAME);
    assertThat(decoder.format.getByteBuffer("csd-0").array()).isEqualTo(FakeCodec.PARAMETER_SETS);
    Await.until("the picture is uncovered", () -> !phone.shows(R.id.placeholder));
    assertThat(captions()).containsExactly("desk");

    other.close();
    Await.until("the tile and the decoder go", () -> captions().isEmpty() && decoder.released);
    Await.until("sound stops", () -> FakeCodec.running(MIMETYPE_AUDIO_OPUS, false).isEmpty());
  }

  @Test
  public void showsThatTheOtherParticipantHasMutedAndFreesTheirDecoder() {
    phone.join();
    awaitPictureOn(phone.createSurface(R.id.picture));
    awaitPlayback();

    other.camera.setMuted(true);
    other.microphone.setMuted(true);
    Await.until(
        "the tile says so",
        () -> phone.shows(R.id.placeholder) && captions().equals(List.of("desk (muted)")));
    Await.until("the decoder goes", () -> FakeCodec.running(MIMETYPE_AUDIO_OPUS, false).isEmpty());
  }

  @Test
  public void inALargeRoomWhoeverSpeaksGetsATile() throws IOException {
    for (int i = 1; i <= 6; i++) {
      crowd.add(new Caller(relay, "guest " + i));
    }
    phone.join();
    Await.until("six show", () -> captions().size() == 6);
    assertThat(captions()).noneMatch(caption -> caption.startsWith("guest 6"));

    Caller last = crowd.get(5);
    Await.repeat(
        () -> {
          last.microphone.setLevel(0.3);
          last.sendFrames();
        },
        "the speaker shows",
        () -> captions().contains("guest 6"));
    assertThat(captions()).hasSize(6);
  }

  @Test
  public void rotationKeepsTheConnectionAndRedrawsFromAKeyFrame() {
    phone.join(CAMERA, RECORD_AUDIO);
    Await.until("the tracks are known", () -> other.tracks().size() == 2);
    List<RemoteTrack> before = other.tracks();
    awaitPictureOn(phone.createSurface(R.id.picture));

    phone.destroySurface(R.id.picture);
    RuntimeEnvironment.setQualifiers("+land");
    phone.callScreen.recreate();

    FakeCodec decoder = awaitPictureOn(phone.createSurface(R.id.picture));
    assertThat(decoder.inputs.get(0)).isEqualTo(FakeCodec.WHOLE_KEY_FRAME);
    assertThat(other.tracks()).isEqualTo(before);
  }

  @Test
  public void inTheBackgroundVideoStopsBothWaysAndSoundGoesOn() {
    phone.joinWithTheCameraOn();
    awaitVideo();
    awaitPictureOn(phone.createSurface(R.id.picture));

    phone.destroySurface(R.id.preview);
    phone.destroySurface(R.id.picture);
    phone.callScreen.pause().stop();
    Await.until("the camera is off", () -> !FakeImageReader.isOpen() && !other.isOffered(VIDEO));
    Await.until("nobody needs the other's video", () -> other.camera.targetBitsPerSecond() == 0);
    awaitSound();
    assertThat(ShadowPowerManager.getLatestWakeLock().isHeld()).isTrue();

    phone.callScreen.restart().resume();
    phone.createSurface(R.id.preview);
    awaitVideo();
  }

  @Test
  public void theCallMovesFromWifiToCellularWithoutJoiningAgain() {
    ConnectivityManager manager = phone.application.getSystemService(ConnectivityManager.class);
    Network wifi = manager.getActiveNetwork();
    phone.join(RECORD_AUDIO);
    awaitSound();
    List<RemoteTrack> before = other.tracks();
    InetSocketAddress unbound = relay.latestCallersAddress();
    Set<NetworkCallback> callbacks = shadowOf(manager).getNetworkCallbacks();

    NetworkCapabilities unmetered = ShadowNetworkCapabilities.newInstance();
    shadowOf(unmetered).addCapability(NetworkCapabilities.NET_CAPABILITY_NOT_METERED);
    callbacks.forEach(callback -> callback.onCapabilitiesChanged(wifi, unmetered));
    Await.until("it is on Wi-Fi's path", () -> !relay.latestCallersAddress().equals(unbound));
    InetSocketAddress onWifi = relay.latestCallersAddress();

    Network cellular = ShadowNetwork.newInstance(77);
    NetworkCapabilities metered = ShadowNetworkCapabilities.newInstance();
    callbacks.forEach(callback -> callback.onCapabilitiesChanged(cellular, metered));
    callbacks.forEach(callback -> callback.onLost(wifi));

    Await.until("it has left Wi-Fi", () -> !relay.latestCallersAddress().equals(onWifi));
    awaitSound();
    assertThat(shadowOf(cellular).boundSocketCount()).isEqualTo(1);
    assertThat(phone.call().stats().reconnections()).isZero();
    assertThat(other.tracks()).isEqualTo(before);
  }

  @Test
  public void saysThatItIsReconnectingAndComesBackWhenTheRelayDoes() throws IOException {
    phone.joinWithTheCameraOn();
    awaitVideo();

    relay.stop();
    Await.until("it says so", () -> phone.text(R.id.notice).contains("Reconnecting"));
    relay.start();
    Await.until("it is back", () -> !phone.text(R.id.notice).contains("Reconnecting"));
    awaitSound();
    awaitVideo();
  }

  @Test
  public void leavingFreesTheRoomAndTheDevices() {
    phone.joinWithTheCameraOn();
    awaitVideo();
    awaitPlayback();

    phone.press(R.id.leave);
    phone.awaitThreadsEnd();

    Await.until("it has left", () -> other.room.participants().isEmpty());
    assertThat(FakeCodec.STARTED).allMatch(codec -> codec.released);
    assertThat(FakeImageReader.isOpen()).isFalse();
    assertThat(phone.hardware.isRecording()).isFalse();
    assertThat(ShadowPowerManager.getLatestWakeLock().isHeld()).isFalse();
    assertThat(shadowOf(phone.service.get()).isStoppedBySelf()).isTrue();
    AudioManager audio = phone.application.getSystemService(AudioManager.class);
    assertThat(audio.getMode()).isEqualTo(AudioManager.MODE_NORMAL);
    assertThat(shadowOf(audio).getLastAbandonedAudioFocusRequest()).isNotNull();
  }

  @Test
  public void aDeviceWithoutCodecsSaysSoAndIsStillHeard() {
    FakeCodec.refuses = format -> true;
    phone.joinWithTheCameraOn();
    Await.repeat(
        () -> {
          other.sendFrames();
          FakeImageReader.expose();
        },
        "it says so",
        () ->
            phone.text(R.id.notice).contains("Cannot play desk")
                && phone.text(R.id.notice).contains("The camera stopped"));
    awaitSound();

    FakeCodec.refuses = format -> false;
    phone.press(R.id.camera);
    awaitVideo();
    assertThat(phone.text(R.id.notice)).doesNotContain("camera");
  }

  private List<String> captions() {
    return IntStream.range(0, phone.tiles().getChildCount())
        .mapToObj(i -> phone.tiles().getChildAt(i).<TextView>findViewById(R.id.caption))
        .map(caption -> caption.getText().toString())
        .toList();
  }

  /** Width over height, since the size itself follows the rate. */
  private static double encodedShape() {
    MediaFormat format =
        FakeCodec.STARTED.stream().filter(FakeCodec::encodesVideo).findFirst().orElseThrow().format;
    return (double) format.getInteger(MediaFormat.KEY_WIDTH)
        / format.getInteger(MediaFormat.KEY_HEIGHT);
  }

  /** More frames than a playout buffer could still have held. */
  private void awaitSound() {
    other.audio.clear();
    Await.until("sound arrives", () -> other.audio.size() >= 25);
  }

  private void awaitVideo() {
    other.video.clear();
    Await.repeat(FakeImageReader::expose, "video arrives", () -> other.video.size() >= 15);
  }

  private void awaitPlayback() {
    phone.hardware.played.clear();
    Await.repeat(other::sendFrames, "sound plays", () -> !phone.hardware.played.isEmpty());
  }

  private FakeCodec awaitPictureOn(Surface surface) {
    Await.repeat(
        other::sendFrames,
        "a picture is drawn",
        () ->
            FakeCodec.running(MIMETYPE_VIDEO_AVC, false).stream()
                .anyMatch(codec -> surface.equals(codec.surface) && codec.framesRendered > 1));
    return FakeCodec.running(MIMETYPE_VIDEO_AVC, false).get(0);
  }
}
