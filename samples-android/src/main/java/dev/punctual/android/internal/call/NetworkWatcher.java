package dev.punctual.android.internal.call;

import android.content.Context;
import android.net.ConnectivityManager;
import android.net.Network;
import org.jspecify.annotations.Nullable;

/** Reports when the device's default network becomes another, as from Wi-Fi to cellular. */
final class NetworkWatcher extends ConnectivityManager.NetworkCallback {
  private final ConnectivityManager manager;
  private final Runnable onChange;
  private volatile @Nullable Network current;

  NetworkWatcher(Context context, Runnable onChange) {
    this.manager = context.getSystemService(ConnectivityManager.class);
    this.onChange = onChange;
  }

  void start() {
    current = manager.getActiveNetwork();
    manager.registerDefaultNetworkCallback(this);
  }

  void stop() {
    manager.unregisterNetworkCallback(this);
  }

  @Override
  public void onAvailable(Network network) {
    if (!network.equals(current)) {
      current = network;
      onChange.run();
    }
  }
}
