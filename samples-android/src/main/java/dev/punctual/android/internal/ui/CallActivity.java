package dev.punctual.android.internal.ui;

import android.app.Activity;
import android.content.ComponentName;
import android.content.Intent;
import android.content.ServiceConnection;
import android.content.res.Configuration;
import android.media.AudioManager;
import android.os.Bundle;
import android.os.Handler;
import android.os.IBinder;
import android.os.Looper;
import android.util.Size;
import dev.punctual.NetworkEstimate;
import dev.punctual.android.R;
import dev.punctual.android.internal.call.Call;
import dev.punctual.android.internal.call.OwnMedia;
import dev.punctual.rooms.RoomStats;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Shows the call that {@link CallService} holds. It keeps no state, so it can be remade freely. */
public final class CallActivity extends Activity implements ServiceConnection {
  /** In the result: why the call failed, in words. */
  static final String EXTRA_PROBLEM = "problem";

  private static final long REFRESH_MILLIS = 200;
  private static final Size PREVIEW = new Size(640, 480);

  private final Handler handler = new Handler(Looper.getMainLooper());
  private CallService.@Nullable Link link;
  private boolean visible;

  @Override
  protected void onCreate(@Nullable Bundle state) {
    super.onCreate(state);
    setContentView(R.layout.call);
    setVolumeControlStream(AudioManager.STREAM_VOICE_CALL);
    findViewById(R.id.leave).setOnClickListener(button -> finish());
    onClick(R.id.mute, call -> call.own().setMuted(!call.own().isMuted()));
    onClick(R.id.camera, call -> call.own().setCameraOff(!call.own().isCameraOff()));
    onClick(R.id.switch_camera, call -> call.own().switchCamera());
    onClick(R.id.resume, Call::resume);
    PictureView preview = findViewById(R.id.preview);
    preview.setZOrderMediaOverlay(true);
    preview.getHolder().setFixedSize(PREVIEW.getWidth(), PREVIEW.getHeight());
    boolean portrait =
        getResources().getConfiguration().orientation == Configuration.ORIENTATION_PORTRAIT;
    preview.setPictureSize(portrait ? new Size(PREVIEW.getHeight(), PREVIEW.getWidth()) : PREVIEW);
    preview.setSurfaceListener(
        (surface, size) ->
            call().ifPresent(call -> call.own().setPreview(surface, preview.getDisplay())));
    bindService(new Intent(this, CallService.class), this, BIND_AUTO_CREATE);
  }

  @Override
  protected void onStart() {
    super.onStart();
    visible = true;
    refresh();
  }

  @Override
  protected void onStop() {
    visible = false;
    super.onStop();
  }

  /** The Leave button and Back both come here. Home and rotation do not, and the call goes on. */
  @Override
  public void finish() {
    if (link != null) {
      link.leave();
    } else {
      stopService(new Intent(this, CallService.class));
    }
    super.finish();
  }

  @Override
  protected void onDestroy() {
    handler.removeCallbacksAndMessages(null);
    unbindService(this);
    super.onDestroy();
  }

  @Override
  public void onServiceConnected(ComponentName name, IBinder binder) {
    link = (CallService.Link) binder;
    refresh();
  }

  @Override
  public void onServiceDisconnected(ComponentName name) {
    link = null;
  }

  private Optional<Call> call() {
    return Optional.ofNullable(link).flatMap(CallService.Link::call);
  }

  private void onClick(int buttonId, Consumer<Call> action) {
    findViewById(buttonId)
        .setOnClickListener(
            button -> {
              call().ifPresent(action);
              refresh();
            });
  }

  private void refresh() {
    handler.removeCallbacksAndMessages(null);
    if (link == null || !visible || isFinishing()) {
      return;
    }
    // There is no call if Android ended the process and then restored this screen.
    Call call = call().orElse(null);
    if (call == null || call.hasEnded()) {
      call()
          .flatMap(Call::failure)
          .ifPresent(why -> setResult(RESULT_OK, new Intent().putExtra(EXTRA_PROBLEM, why)));
      finish();
      return;
    }
    showControls(call);
    Views.showText(findViewById(R.id.notice), String.join("\n", call.notices()));
    Views.showText(findViewById(R.id.overlay), describe(call.stats()));
    this.<TileGrid>findViewById(R.id.tiles).show(call.tiles());
    handler.postDelayed(this::refresh, REFRESH_MILLIS);
  }

  private void showControls(Call call) {
    OwnMedia own = call.own();
    boolean filming = own.hasCamera() && !own.isCameraOff() && !call.isOnHold();
    Views.show(findViewById(R.id.preview), filming);
    showButton(R.id.mute, own.hasMicrophone(), own.isMuted() ? R.string.unmute : R.string.mute);
    showButton(
        R.id.camera, own.hasCamera(), own.isCameraOff() ? R.string.camera_on : R.string.camera_off);
    showButton(R.id.switch_camera, filming && own.canSwitchCamera(), R.string.switch_camera);
    showButton(R.id.resume, call.isOnHold(), R.string.resume);
  }

  private void showButton(int buttonId, boolean shown, int textId) {
    Views.showText(findViewById(buttonId), shown ? getString(textId) : "");
  }

  private String describe(RoomStats stats) {
    NetworkEstimate network = stats.network().orElse(null);
    if (network == null) {
      return "";
    }
    return getString(
        R.string.overlay,
        network.deliveredBitsPerSecond() / 1000,
        network.targetBitsPerSecond() / 1000,
        network.oneWayDelay().toMillis(),
        network.queueDelay().toMillis(),
        100 * stats.sent().onTimeFraction(),
        100 * stats.received().onTimeFraction());
  }
}
