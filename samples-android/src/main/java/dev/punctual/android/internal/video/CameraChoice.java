package dev.punctual.android.internal.video;

import android.graphics.ImageFormat;
import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraCharacteristics;
import android.hardware.camera2.CameraManager;
import android.hardware.camera2.params.StreamConfigurationMap;
import android.os.SystemClock;
import android.util.Range;
import android.util.Size;
import dev.punctual.android.internal.codec.CallFormat;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** A camera that can be used, and what follows from its characteristics. */
record CameraChoice(String id, CameraCharacteristics characteristics, Size size) {
  private static final int FRAMES_PER_SECOND = 30;

  static List<CameraChoice> usable(CameraManager manager) throws CameraAccessException {
    List<CameraChoice> usable = new ArrayList<>();
    for (String id : manager.getCameraIdList()) {
      CameraCharacteristics characteristics = manager.getCameraCharacteristics(id);
      largestUsableSize(characteristics)
          .ifPresent(size -> usable.add(new CameraChoice(id, characteristics, size)));
    }
    return usable;
  }

  /** How far to turn a picture clockwise, given one of Surface's {@code ROTATION_} constants. */
  int uprightDegrees(int displayRotation) {
    int sensor =
        Objects.requireNonNullElse(
            characteristics.get(CameraCharacteristics.SENSOR_ORIENTATION), 0);
    int display = 90 * displayRotation;
    return Math.floorMod(facesUser() ? sensor + display : sensor - display, 360);
  }

  /** The steadiest frame rate that goes up to the encoder's. */
  Optional<Range<Integer>> frameRate() {
    return Optional.ofNullable(
            characteristics.get(CameraCharacteristics.CONTROL_AE_AVAILABLE_TARGET_FPS_RANGES))
        .stream()
        .flatMap(Arrays::stream)
        .filter(range -> range.getUpper() == FRAMES_PER_SECOND)
        .max(Comparator.comparing(Range::getLower));
  }

  /** A picture's time on the clock of {@link System#nanoTime}, which the microphone uses too. */
  long presentationMicros(long sensorNanos) {
    boolean countsSleep =
        Objects.equals(
            characteristics.get(CameraCharacteristics.SENSOR_INFO_TIMESTAMP_SOURCE),
            CameraCharacteristics.SENSOR_INFO_TIMESTAMP_SOURCE_REALTIME);
    long sleptNanos = countsSleep ? SystemClock.elapsedRealtimeNanos() - System.nanoTime() : 0;
    return (sensorNanos - sleptNanos) / 1000;
  }

  boolean facesUser() {
    return Objects.equals(
        characteristics.get(CameraCharacteristics.LENS_FACING),
        CameraCharacteristics.LENS_FACING_FRONT);
  }

  private static Optional<Size> largestUsableSize(CameraCharacteristics characteristics) {
    StreamConfigurationMap streams =
        characteristics.get(CameraCharacteristics.SCALER_STREAM_CONFIGURATION_MAP);
    return Optional.ofNullable(streams)
        .map(map -> map.getOutputSizes(ImageFormat.YUV_420_888))
        .stream()
        .flatMap(Arrays::stream)
        .filter(size -> isUsableSide(size.getWidth()) && isUsableSide(size.getHeight()))
        .max(Comparator.comparingInt(size -> size.getWidth() * size.getHeight()));
  }

  private static boolean isUsableSide(int pixels) {
    return pixels <= CallFormat.MAX_PICTURE_SIDE && pixels % VideoEncoder.MACROBLOCK_PIXELS == 0;
  }
}
