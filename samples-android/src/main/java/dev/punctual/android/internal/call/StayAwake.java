package dev.punctual.android.internal.call;

import android.content.Context;
import android.net.wifi.WifiManager;
import android.os.Build;
import android.os.PowerManager;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the processor and Wi-Fi awake. Nothing else would while the screen is off and all are
 * muted, and in deep sleep the SDK's clock and timers stand still.
 */
final class StayAwake {
  private static final String TAG = "punctual:call";

  private final PowerManager.WakeLock processor;
  private final WifiManager.@Nullable WifiLock wifi;

  @SuppressWarnings("deprecation") // Before Android 10 there is only the older mode.
  StayAwake(Context context) {
    processor =
        context
            .getSystemService(PowerManager.class)
            .newWakeLock(PowerManager.PARTIAL_WAKE_LOCK, TAG);
    int mode =
        Build.VERSION.SDK_INT >= Build.VERSION_CODES.Q
            ? WifiManager.WIFI_MODE_FULL_LOW_LATENCY
            : WifiManager.WIFI_MODE_FULL_HIGH_PERF;
    WifiManager manager = context.getSystemService(WifiManager.class);
    wifi = manager == null ? null : manager.createWifiLock(mode, TAG);
  }

  void start() {
    processor.acquire();
    if (wifi != null) {
      wifi.acquire();
    }
  }

  void stop() {
    processor.release();
    if (wifi != null) {
      wifi.release();
    }
  }
}
