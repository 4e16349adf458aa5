package dev.punctual.android.internal.ui;

import static android.Manifest.permission.CAMERA;
import static android.Manifest.permission.RECORD_AUDIO;
import static org.robolectric.Shadows.shadowOf;
import static org.robolectric.shadows.ShadowLooper.idleMainLooper;

import android.app.Application;
import android.content.Intent;
import android.graphics.SurfaceTexture;
import android.view.Surface;
import android.view.SurfaceHolder;
import android.view.SurfaceView;
import android.view.View;
import android.view.ViewGroup;
import android.widget.EditText;
import android.widget.TextView;
import dev.punctual.android.R;
import dev.punctual.android.internal.call.Call;
import dev.punctual.android.testing.Await;
import dev.punctual.android.testing.FakeCodec;
import dev.punctual.android.testing.Hardware;
import dev.punctual.android.testing.LoopbackRelay;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import org.junit.rules.ExternalResource;
import org.robolectric.Robolectric;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.android.controller.ActivityController;
import org.robolectric.android.controller.ServiceController;
import org.robolectric.shadows.ShadowCameraManager;
import org.robolectric.util.ReflectionHelpers;

/**
 * Plays the parts of Android and of the user: it fills in, presses, and starts what is asked for.
 */
final class Phone extends ExternalResource {
  private final LoopbackRelay relay;

  Application application;
  Hardware hardware;
  JoinActivity joinScreen;
  ServiceController<CallService> service;
  ActivityController<CallActivity> callScreen;

  Phone(LoopbackRelay relay) {
    this.relay = relay;
  }

  @Override
  protected void before() {
    FakeCodec.reset();
    application = RuntimeEnvironment.getApplication();
    hardware = new Hardware(application);
    joinScreen = Robolectric.buildActivity(JoinActivity.class).setup().get();
    field(R.id.relay).setText(LoopbackRelay.HOST + ":" + relay.port());
    field(R.id.room).setText(LoopbackRelay.ROOM);
    field(R.id.name).setText("phone");
    field(R.id.fingerprint).setText(relay.fingerprint());
  }

  @Override
  protected void after() {
    if (service != null) {
      service.destroy();
      awaitThreadsEnd();
    }
    // Robolectric's own clean-up would fail on this handler, whose thread has ended.
    ReflectionHelpers.setStaticField(ShadowCameraManager.class, "lastCallbackHandler", null);
  }

  void awaitThreadsEnd() {
    Await.until(
        "the call's threads end",
        () ->
            Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().matches("camera|video|audio|microphone")));
  }

  EditText field(int id) {
    return joinScreen.findViewById(id);
  }

  /** Presses Join, grants only these permissions, and starts the service and the call screen. */
  void join(String... granted) {
    joinScreen.findViewById(R.id.join).performClick();
    var request = shadowOf(joinScreen).getLastRequestedPermission();
    shadowOf(application).grantPermissions(granted);
    int[] results =
        Arrays.stream(request.requestedPermissions)
            .mapToInt(application::checkSelfPermission)
            .toArray();
    joinScreen.onRequestPermissionsResult(
        request.requestCode, request.requestedPermissions, results);

    Intent start = shadowOf(application).getNextStartedService();
    service = Robolectric.buildService(CallService.class, start).create().startCommand(0, 1);
    shadowOf(application)
        .setComponentNameAndServiceForBindService(
            start.getComponent(), service.get().onBind(start));
    callScreen = Robolectric.buildActivity(CallActivity.class).setup();
    idleMainLooper();
  }

  void joinWithTheCameraOn() {
    join(CAMERA, RECORD_AUDIO);
    createSurface(R.id.preview);
  }

  /** What the join screen says once the call screen has closed by itself. */
  String awaitFailure() {
    Await.until("the call screen closes", callScreen.get()::isFinishing);
    var result = shadowOf(callScreen.get());
    joinScreen.onActivityResult(0, result.getResultCode(), result.getResultIntent());
    return joinScreen.<TextView>findViewById(R.id.problem).getText().toString();
  }

  Call call() {
    return ((CallService.Link) service.get().onBind(new Intent())).call().orElseThrow();
  }

  void press(int id) {
    awaitShown(id).performClick();
  }

  boolean shows(int id) {
    View view = callScreen.get().findViewById(id);
    return view != null && view.getVisibility() == View.VISIBLE;
  }

  String text(int id) {
    return callScreen.get().<TextView>findViewById(id).getText().toString();
  }

  ViewGroup tiles() {
    return callScreen.get().findViewById(R.id.tiles);
  }

  /** Robolectric makes no surfaces by itself. */
  Surface createSurface(int id) {
    awaitShown(id);
    Surface surface = new Surface(new SurfaceTexture(0));
    SurfaceHolder holder =
        (SurfaceHolder)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {SurfaceHolder.class},
                (proxy, method, arguments) -> surface);
    for (SurfaceHolder.Callback callback : callbacks(id)) {
      callback.surfaceCreated(holder);
      callback.surfaceChanged(holder, 0, 640, 640);
    }
    return surface;
  }

  void destroySurface(int id) {
    callbacks(id).forEach(callback -> callback.surfaceDestroyed(null));
  }

  private View awaitShown(int id) {
    Await.until(application.getResources().getResourceEntryName(id) + " shows", () -> shows(id));
    return callScreen.get().findViewById(id);
  }

  private Iterable<SurfaceHolder.Callback> callbacks(int id) {
    SurfaceView view = callScreen.get().findViewById(id);
    return shadowOf(view).getFakeSurfaceHolder().getCallbacks();
  }
}
