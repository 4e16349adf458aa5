package dev.punctual.android.internal.call;

import android.content.Context;
import android.net.ConnectivityManager;
import android.net.ConnectivityManager.NetworkCallback;
import android.net.Network;
import android.net.NetworkCapabilities;
import android.net.NetworkRequest;
import android.util.Log;
import dev.punctual.Connection;
import dev.punctual.NetworkPath;
import dev.punctual.PathSpec;
import java.io.IOException;
import java.nio.channels.DatagramChannel;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives the call a path on each of the device's networks, so that it goes on when one fails. A
 * metered network is a backup. Any thread may call it.
 */
final class NetworkPaths {
  private final ConnectivityManager manager;
  private final Runnable onNewNetwork;
  private final NetworkCallback watcher = new Watcher();

  /** Android takes mobile data down while Wi-Fi works, unless an app asks for it. */
  private final NetworkCallback cellularRequest = new NetworkCallback();

  private final Map<Network, Boolean> meteredByNetwork = new LinkedHashMap<>();
  private final Map<Network, NetworkPath> paths = new HashMap<>();
  private @Nullable Connection connection;

  /** The path that the connection was made on, which is bound to no network. */
  private @Nullable NetworkPath unbound;

  NetworkPaths(Context context, Runnable onNewNetwork) {
    manager = context.getSystemService(ConnectivityManager.class);
    this.onNewNetwork = onNewNetwork;
  }

  void start() {
    manager.registerNetworkCallback(internet().build(), watcher);
    manager.requestNetwork(
        internet().addTransportType(NetworkCapabilities.TRANSPORT_CELLULAR).build(),
        cellularRequest);
  }

  void stop() {
    manager.unregisterNetworkCallback(watcher);
    manager.unregisterNetworkCallback(cellularRequest);
  }

  /** Takes the room's first connection, and each that it makes after losing one. */
  synchronized void onConnected(Connection fresh) {
    connection = fresh;
    paths.clear();
    unbound = fresh.paths().stream().filter(path -> !path.usesTcp()).findFirst().orElse(null);
    meteredByNetwork.forEach(this::addPath);
    leaveUnboundPath();
  }

  private synchronized void onNetwork(Network network, boolean metered) {
    meteredByNetwork.put(network, metered);
    NetworkPath path = paths.get(network);
    if (path != null) {
      path.setBackup(metered);
    } else {
      addPath(network, metered);
      leaveUnboundPath();
    }
  }

  private synchronized void onNetworkLost(Network network) {
    meteredByNetwork.remove(network);
    NetworkPath path = paths.remove(network);
    if (path != null) {
      path.close();
    }
  }

  private void addPath(Network network, boolean metered) {
    if (connection == null || !connection.isOpen()) {
      return;
    }
    try {
      PathSpec spec = PathSpec.through(channelOn(network));
      paths.put(network, connection.addPath(metered ? spec.asBackup() : spec));
    } catch (IOException | IllegalStateException e) {
      // As under a VPN that forbids going around it. The call keeps the paths that it has.
      Log.i("Punctual", "No path on network " + network + ": " + e);
    }
  }

  /** It doubles the default network's own path, once there is one. */
  private void leaveUnboundPath() {
    if (unbound != null && paths.containsKey(manager.getActiveNetwork())) {
      unbound.close();
      unbound = null;
    }
  }

  private static DatagramChannel channelOn(Network network) throws IOException {
    DatagramChannel channel = DatagramChannel.open();
    try {
      network.bindSocket(channel.socket());
      return channel;
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  private static NetworkRequest.Builder internet() {
    return new NetworkRequest.Builder().addCapability(NetworkCapabilities.NET_CAPABILITY_INTERNET);
  }

  private final class Watcher extends NetworkCallback {
    @Override
    public void onAvailable(Network network) {
      onNewNetwork.run();
    }

    /** Since Android 8 this follows every {@link #onAvailable}. */
    @Override
    public void onCapabilitiesChanged(Network network, NetworkCapabilities capabilities) {
      onNetwork(
          network, !capabilities.hasCapability(NetworkCapabilities.NET_CAPABILITY_NOT_METERED));
    }

    @Override
    public void onLost(Network network) {
      onNetworkLost(network);
    }
  }
}
