package dev.punctual.android.internal.call;

import android.content.Context;
import android.os.Handler;
import android.os.Looper;
import android.view.Display;
import android.view.Surface;
import dev.punctual.android.R;
import dev.punctual.android.internal.audio.AudioEncoder;
import dev.punctual.android.internal.audio.Microphone;
import dev.punctual.android.internal.codec.CallFormat;
import dev.punctual.android.internal.video.Camera;
import dev.punctual.android.internal.video.VideoEncoder;
import dev.punctual.media.FrameType;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Room;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * This device's camera and microphone, and their tracks. A track is muted whenever its device is
 * off, so the others know. Main thread only.
 */
public final class OwnMedia {
  private final Handler main = new Handler(Looper.getMainLooper());
  private final CallSettings settings;
  private final Notices notices;
  private final VideoEncoder videoEncoder;
  private final AudioEncoder audioEncoder;
  private final Camera camera;
  private final Microphone microphone;
  private volatile @Nullable LocalTrack videoTrack;
  private volatile @Nullable LocalTrack audioTrack;
  private Camera.@Nullable Preview preview;
  private boolean facesUser = true;
  private boolean muted;
  private boolean cameraOff;
  private boolean onHold = true;

  OwnMedia(Context context, CallSettings settings, Threads threads, Notices notices) {
    this.settings = settings;
    this.notices = notices;
    videoEncoder = new VideoEncoder(threads.camera, this::sendVideo, this::onCameraFailed);
    audioEncoder = new AudioEncoder(threads.audio, this::sendAudio, this::onMicrophoneFailed);
    camera = new Camera(context, threads.camera, videoEncoder, this::onCameraFailed);
    microphone = new Microphone(threads.microphone, this::onSound, this::onMicrophoneFailed);
  }

  void publishTo(Room room) {
    if (settings.sendsVideo()) {
      videoTrack = room.publish(CallFormat.CAMERA, videoEncoder);
    }
    if (settings.sendsAudio()) {
      audioTrack = room.publish(CallFormat.MICROPHONE);
    }
    update();
  }

  public boolean hasCamera() {
    return videoTrack != null;
  }

  public boolean hasMicrophone() {
    return audioTrack != null;
  }

  public boolean isMuted() {
    return muted;
  }

  public void setMuted(boolean muted) {
    this.muted = muted;
    notices.clear(R.string.microphone_failed);
    update();
  }

  public boolean isCameraOff() {
    return cameraOff;
  }

  public void setCameraOff(boolean off) {
    cameraOff = off;
    notices.clear(R.string.camera_failed);
    update();
  }

  public boolean canSwitchCamera() {
    return camera.facesBothWays();
  }

  public void switchCamera() {
    facesUser = !facesUser;
    update();
  }

  /** The camera runs only while it has a preview, so it is off when the app is out of sight. */
  public void setPreview(@Nullable Surface surface, Display display) {
    preview = surface == null ? null : new Camera.Preview(surface, display);
    update();
  }

  void setOnHold(boolean onHold) {
    this.onHold = onHold;
    update();
  }

  void close() {
    setOnHold(true);
    audioEncoder.close();
  }

  private void update() {
    LocalTrack audio = audioTrack;
    if (audio != null) {
      audio.setMuted(muted || onHold);
      microphone.setOn(!audio.isMuted());
    }
    LocalTrack video = videoTrack;
    if (video != null) {
      Camera.Preview shown = cameraOff || onHold ? null : preview;
      video.setMuted(shown == null);
      camera.set(shown, facesUser);
    }
  }

  private void onSound(short[] samples, long capturedMicros) {
    LocalTrack track = audioTrack;
    if (track != null) {
      track.setLevel(AudioEncoder.level(samples));
      audioEncoder.encode(samples, capturedMicros);
    }
  }

  private void sendAudio(ByteBuffer packet, long presentationMicros) {
    send(audioTrack, packet, presentationMicros, FrameType.KEY);
  }

  private void sendVideo(ByteBuffer frame, long presentationMicros, FrameType type) {
    send(videoTrack, frame, presentationMicros, type);
  }

  private static void send(
      @Nullable LocalTrack track, ByteBuffer frame, long presentationMicros, FrameType type) {
    if (track != null) {
      track.send(frame, presentationMicros, type);
    }
  }

  /** A device that fails counts as turned off, so that its button tries it again. */
  private void onCameraFailed(String cause) {
    main.post(
        () -> {
          setCameraOff(true);
          notices.show(R.string.camera_failed, cause);
        });
  }

  private void onMicrophoneFailed(String cause) {
    main.post(
        () -> {
          setMuted(true);
          notices.show(R.string.microphone_failed, cause);
        });
  }
}
