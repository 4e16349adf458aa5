package dev.punctual.android.internal.video;

import android.content.Context;
import android.graphics.ImageFormat;
import android.hardware.camera2.CameraAccessException;
import android.hardware.camera2.CameraCaptureSession;
import android.hardware.camera2.CameraDevice;
import android.hardware.camera2.CameraManager;
import android.hardware.camera2.CaptureRequest;
import android.media.Image;
import android.media.ImageReader;
import android.os.Handler;
import android.view.Display;
import android.view.Surface;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Feeds the encoder from a camera. Any thread may call it; it works on the encoder's thread. */
public final class Camera {
  /** Where the user sees the pictures. They are sent turned to be upright on that display. */
  public record Preview(Surface surface, Display display) {}

  /** One being read, one waiting, and one that lets the reader skip to the latest. */
  private static final int READER_IMAGES = 3;

  private final CameraManager manager;
  private final Handler handler;
  private final VideoEncoder encoder;
  private final Consumer<String> onProblem;
  private volatile boolean facesBothWays;
  private @Nullable Capture capture;

  public Camera(
      Context context, Handler handler, VideoEncoder encoder, Consumer<String> onProblem) {
    this.manager = context.getSystemService(CameraManager.class);
    this.handler = handler;
    this.encoder = encoder;
    this.onProblem = onProblem;
  }

  /** Captures from a camera that faces that way, if there is one. With no preview, it stops. */
  public void set(@Nullable Preview preview, boolean facingUser) {
    handler.post(
        preview == null ? this::endCapture : () -> attempt(() -> open(preview, facingUser)));
  }

  /** Whether there is a camera to switch to. Known once it has captured. */
  public boolean facesBothWays() {
    return facesBothWays;
  }

  private void open(Preview preview, boolean facingUser) throws CameraAccessException {
    if (capture != null && capture.preview.equals(preview) && capture.facingUser == facingUser) {
      return;
    }
    endCapture();
    List<CameraChoice> usable = CameraChoice.usable(manager);
    if (usable.isEmpty()) {
      fail("this device has no usable camera");
      return;
    }
    facesBothWays = usable.stream().map(CameraChoice::facesUser).distinct().count() > 1;
    CameraChoice choice =
        usable.stream().filter(c -> c.facesUser() == facingUser).findFirst().orElse(usable.get(0));
    capture = new Capture(choice, preview, facingUser);
    manager.openCamera(choice.id(), capture, handler);
  }

  private void endCapture() {
    if (capture != null) {
      capture.close();
      capture = null;
      encoder.stop();
    }
  }

  private void fail(String cause) {
    // A preview that has just gone breaks the capture too, and that is no fault.
    boolean expected = capture != null && !capture.preview.surface().isValid();
    endCapture();
    if (!expected) {
      onProblem.accept(cause);
    }
  }

  private interface Step {
    void run() throws CameraAccessException;
  }

  private void attempt(Step step) {
    try {
      step.run();
    } catch (CameraAccessException
        | IllegalArgumentException
        | IllegalStateException
        | SecurityException e) {
      fail(String.valueOf(e.getMessage()));
    }
  }

  /** One opening of the camera. Its callbacks may still come after it has been replaced. */
  private final class Capture extends CameraDevice.StateCallback {
    private final CameraChoice choice;
    private final Preview preview;
    private final boolean facingUser;
    private final ImageReader reader;
    private @Nullable CameraDevice device;
    private boolean closed;

    Capture(CameraChoice choice, Preview preview, boolean facingUser) {
      this.choice = choice;
      this.preview = preview;
      this.facingUser = facingUser;
      reader =
          ImageReader.newInstance(
              choice.size().getWidth(),
              choice.size().getHeight(),
              ImageFormat.YUV_420_888,
              READER_IMAGES);
      reader.setOnImageAvailableListener(source -> whileOpen(this::encodeLatest), handler);
    }

    @Override
    public void onOpened(CameraDevice opened) {
      device = opened;
      if (closed) {
        opened.close();
      }
      whileOpen(() -> startSession(opened));
    }

    @Override
    public void onDisconnected(CameraDevice lost) {
      lost.close();
      whileOpen(() -> fail("another app took it, or it was unplugged"));
    }

    @Override
    public void onError(CameraDevice broken, int error) {
      broken.close();
      String cause =
          switch (error) {
            case ERROR_CAMERA_IN_USE, ERROR_MAX_CAMERAS_IN_USE -> "another app is using it";
            case ERROR_CAMERA_DISABLED -> "this device's policy forbids it";
            default -> "it reported a fault";
          };
      whileOpen(() -> fail(cause));
    }

    void close() {
      closed = true;
      if (device != null) {
        device.close();
      }
      reader.close();
    }

    @SuppressWarnings("deprecation") // Its successor is from Android 9.
    private void startSession(CameraDevice opened) throws CameraAccessException {
      opened.createCaptureSession(
          List.of(preview.surface(), reader.getSurface()),
          new CameraCaptureSession.StateCallback() {
            @Override
            public void onConfigured(CameraCaptureSession session) {
              whileOpen(() -> session.setRepeatingRequest(request(session), null, handler));
            }

            @Override
            public void onConfigureFailed(CameraCaptureSession session) {
              whileOpen(() -> fail("it cannot capture at " + choice.size()));
            }
          },
          handler);
    }

    private CaptureRequest request(CameraCaptureSession session) throws CameraAccessException {
      CaptureRequest.Builder request =
          session.getDevice().createCaptureRequest(CameraDevice.TEMPLATE_RECORD);
      request.addTarget(preview.surface());
      request.addTarget(reader.getSurface());
      choice
          .frameRate()
          .ifPresent(range -> request.set(CaptureRequest.CONTROL_AE_TARGET_FPS_RANGE, range));
      return request.build();
    }

    private void encodeLatest() {
      try (Image picture = reader.acquireLatestImage()) {
        if (picture != null) {
          encoder.encode(
              picture,
              choice.uprightDegrees(preview.display().getRotation()),
              choice.presentationMicros(picture.getTimestamp()));
        }
      }
    }

    private void whileOpen(Step step) {
      if (!closed) {
        attempt(step);
      }
    }
  }
}
