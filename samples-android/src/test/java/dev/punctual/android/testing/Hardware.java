package dev.punctual.android.testing;

import static org.robolectric.Shadows.shadowOf;

import android.content.Context;
import android.graphics.ImageFormat;
import android.hardware.camera2.CameraCharacteristics;
import android.hardware.camera2.CameraManager;
import android.media.AudioManager;
import android.media.AudioRecord;
import android.util.Size;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import org.robolectric.shadows.ShadowAudioRecord;
import org.robolectric.shadows.ShadowAudioTrack;
import org.robolectric.shadows.ShadowCameraCharacteristics;
import org.robolectric.shadows.StreamConfigurationMapBuilder;

/** Two cameras, a speaker, and a microphone that hears a {@link Tone}. */
public final class Hardware {
  private static final long FRAME_NANOS = Duration.ofMillis(20).toNanos();

  /** What the speaker was given. */
  public final List<byte[]> played = new CopyOnWriteArrayList<>();

  private final Context context;
  private volatile AudioRecord recorder;
  private long nextFrameNanos;

  public Hardware(Context context) {
    this.context = context;
    addCamera("0", CameraCharacteristics.LENS_FACING_BACK, 90, new Size(352, 288));
    addCamera("1", CameraCharacteristics.LENS_FACING_FRONT, 270, new Size(640, 480));
    ShadowAudioTrack.addAudioDataListener((track, samples, format) -> played.add(samples));
    ShadowAudioRecord.setSourceProvider(this::soundFor);
  }

  public boolean isRecording() {
    return recorder != null && recorder.getState() == AudioRecord.STATE_INITIALIZED;
  }

  /** As a phone call or another app does. */
  public void changeAudioFocus(int change) {
    shadowOf(context.getSystemService(AudioManager.class))
        .getLastAudioFocusRequest()
        .listener
        .onAudioFocusChange(change);
  }

  private void addCamera(String id, int facing, int sensorDegrees, Size size) {
    CameraCharacteristics camera = ShadowCameraCharacteristics.newCameraCharacteristics();
    shadowOf(camera).set(CameraCharacteristics.LENS_FACING, facing);
    shadowOf(camera).set(CameraCharacteristics.SENSOR_ORIENTATION, sensorDegrees);
    shadowOf(camera)
        .set(
            CameraCharacteristics.SCALER_STREAM_CONFIGURATION_MAP,
            StreamConfigurationMapBuilder.newBuilder()
                .addOutputSize(ImageFormat.YUV_420_888, new Size(1920, 1080))
                .addOutputSize(ImageFormat.YUV_420_888, size)
                .addOutputSize(ImageFormat.YUV_420_888, new Size(320, 240))
                .build());
    shadowOf(context.getSystemService(CameraManager.class)).addCamera(id, camera);
  }

  private ShadowAudioRecord.AudioRecordSource soundFor(AudioRecord reading) {
    recorder = reading;
    return new ShadowAudioRecord.AudioRecordSource() {
      @Override
      public int readInShortArray(short[] samples, int offset, int size, boolean blocking) {
        nextFrameNanos = Math.max(nextFrameNanos, System.nanoTime() - FRAME_NANOS) + FRAME_NANOS;
        LockSupport.parkNanos(nextFrameNanos - System.nanoTime());
        System.arraycopy(Tone.frame(), 0, samples, offset, size);
        return size;
      }
    };
  }
}
