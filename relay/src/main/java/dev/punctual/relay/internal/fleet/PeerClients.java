package dev.punctual.relay.internal.fleet;

import dev.punctual.Client;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Trust;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Future;

/** A client for each certificate that is being trusted, for as long as it has a connection. */
public final class PeerClients implements PeerDialer {
  private static final class Shared {
    final Client client;
    int users;

    Shared(Client client) {
      this.client = client;
    }
  }

  private final ConnectionOptions options;
  private final Map<String, Shared> byFingerprint = new HashMap<>();

  public PeerClients(ConnectionOptions options) {
    this.options = options;
  }

  @Override
  public synchronized Runnable dial(Peer peer, ConnectionListener listener) throws IOException {
    String fingerprint = peer.fingerprint();
    Shared known = byFingerprint.get(fingerprint);
    Shared shared =
        known != null
            ? known
            : new Shared(
                Client.builder().trust(Trust.pinned(fingerprint)).options(options).build());
    byFingerprint.put(fingerprint, shared);
    shared.users++;
    Future<?> unused =
        shared.client.connectAsync(peer.address().host(), peer.address().port(), listener);
    return () -> {
      if (release(fingerprint, shared)) {
        shared.client.close();
      }
    };
  }

  private synchronized boolean release(String fingerprint, Shared shared) {
    return --shared.users == 0 && byFingerprint.remove(fingerprint, shared);
  }

  public void close() {
    Map<String, Shared> all;
    synchronized (this) {
      all = Map.copyOf(byFingerprint);
      byFingerprint.clear();
    }
    all.values().forEach(shared -> shared.client.close());
  }
}
