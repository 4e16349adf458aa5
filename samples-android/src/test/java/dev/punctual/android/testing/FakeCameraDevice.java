package dev.punctual.android.testing;

import android.hardware.camera2.CameraCaptureSession;
import android.hardware.camera2.CaptureRequest;
import android.hardware.camera2.impl.CameraCaptureSessionImpl;
import android.hardware.camera2.impl.CameraDeviceImpl;
import android.os.Handler;
import android.view.Surface;
import java.util.List;
import org.robolectric.annotation.Implementation;
import org.robolectric.annotation.Implements;
import org.robolectric.annotation.RealObject;
import org.robolectric.shadow.api.Shadow;
import org.robolectric.shadows.ShadowCameraDeviceImpl;
import org.robolectric.util.ReflectionHelpers;

/** Robolectric's own camera starts sessions only from API 28. */
@Implements(CameraDeviceImpl.class)
public class FakeCameraDevice extends ShadowCameraDeviceImpl {
  @RealObject private CameraDeviceImpl device;

  @Implementation
  @Override
  protected void createCaptureSession(
      List<Surface> outputs, CameraCaptureSession.StateCallback callback, Handler handler) {
    CameraCaptureSession session = Shadow.newInstanceOf(CameraCaptureSessionImpl.class);
    ReflectionHelpers.setField(session, "mDeviceImpl", device);
    handler.post(() -> callback.onConfigured(session));
  }

  /** A session that takes any request. {@link FakeImageReader} supplies the pictures. */
  @Implements(CameraCaptureSessionImpl.class)
  public static class Session {
    @Implementation
    protected int setRepeatingRequest(
        CaptureRequest request, CameraCaptureSession.CaptureCallback callback, Handler handler) {
      return 0;
    }
  }
}
