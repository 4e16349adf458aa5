package dev.punctual.android.internal.ui;

import android.app.Notification;
import android.app.NotificationChannel;
import android.app.NotificationManager;
import android.app.PendingIntent;
import android.app.Service;
import android.content.Context;
import android.content.Intent;
import android.content.pm.ServiceInfo;
import android.os.Binder;
import android.os.Build;
import android.os.IBinder;
import dev.punctual.android.R;
import dev.punctual.android.internal.call.Call;
import dev.punctual.android.internal.call.CallSettings;
import dev.punctual.android.internal.call.RelayAddress;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Owns the call, so that it outlives rotation and keeps its sound in the background. */
public final class CallService extends Service {
  private static final String ACTION_LEAVE = "leave";
  private static final String CHANNEL = "calls";
  private static final int NOTIFICATION_ID = 1;

  private @Nullable Call call;

  /** What a bound activity gets. */
  final class Link extends Binder {
    /** The latest call, which may have ended. */
    Optional<Call> call() {
      return Optional.ofNullable(call);
    }

    void leave() {
      endCall();
    }
  }

  static Intent joinIntent(Context context, CallSettings settings) {
    return new Intent(context, CallService.class)
        .putExtra("host", settings.relay().host())
        .putExtra("port", settings.relay().port())
        .putExtra("fingerprint", settings.fingerprint())
        .putExtra("room", settings.room())
        .putExtra("name", settings.name())
        .putExtra("token", settings.token())
        .putExtra("video", settings.sendsVideo())
        .putExtra("audio", settings.sendsAudio());
  }

  private static CallSettings settingsOf(Intent intent) {
    return new CallSettings(
        new RelayAddress(text(intent, "host"), intent.getIntExtra("port", 0)),
        text(intent, "fingerprint"),
        text(intent, "room"),
        text(intent, "name"),
        text(intent, "token"),
        intent.getBooleanExtra("video", false),
        intent.getBooleanExtra("audio", false));
  }

  private static String text(Intent intent, String key) {
    return Objects.requireNonNull(intent.getStringExtra(key), key);
  }

  @Override
  public int onStartCommand(@Nullable Intent intent, int flags, int startId) {
    if (intent == null || ACTION_LEAVE.equals(intent.getAction())) {
      endCall();
    } else {
      startCall(settingsOf(intent));
    }
    return START_NOT_STICKY;
  }

  @Override
  public IBinder onBind(Intent intent) {
    return new Link();
  }

  @Override
  public void onDestroy() {
    if (call != null) {
      call.end();
    }
  }

  private void startCall(CallSettings settings) {
    // Claiming the microphone type without the permission throws.
    int types =
        ServiceInfo.FOREGROUND_SERVICE_TYPE_MEDIA_PLAYBACK
            | (settings.sendsAudio() ? ServiceInfo.FOREGROUND_SERVICE_TYPE_MICROPHONE : 0);
    if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.R) {
      startForeground(NOTIFICATION_ID, notification(settings.room()), types);
    } else {
      startForeground(NOTIFICATION_ID, notification(settings.room()));
    }
    if (call != null) {
      call.end();
    }
    call = new Call(this, settings, this::endCall);
  }

  private void endCall() {
    if (call != null) {
      call.end();
    }
    stopForeground(STOP_FOREGROUND_REMOVE);
    stopSelf();
  }

  private Notification notification(String room) {
    getSystemService(NotificationManager.class)
        .createNotificationChannel(
            new NotificationChannel(
                CHANNEL, getString(R.string.channel_calls), NotificationManager.IMPORTANCE_LOW));
    Intent open = new Intent(this, CallActivity.class);
    Intent leave = new Intent(this, CallService.class).setAction(ACTION_LEAVE);
    int immutable = PendingIntent.FLAG_IMMUTABLE;
    return new Notification.Builder(this, CHANNEL)
        .setSmallIcon(R.drawable.clock)
        .setContentTitle(getString(R.string.in_call, room))
        .setCategory(Notification.CATEGORY_CALL)
        .setOngoing(true)
        .setContentIntent(PendingIntent.getActivity(this, 0, open, immutable))
        .addAction(
            new Notification.Action.Builder(
                    null,
                    getString(R.string.leave),
                    PendingIntent.getService(this, 0, leave, immutable))
                .build())
        .build();
  }
}
