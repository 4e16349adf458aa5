package dev.punctual.relay.internal.fleet;

import dev.punctual.ConnectionListener;
import java.io.IOException;

/** Connects to another relay of the fleet, as a caller would. */
public interface PeerDialer {
  /**
   * Starts to connect, and trusts only the certificate that the directory names.
   *
   * @return what to run, once, after the connection has ended. It may wait.
   */
  Runnable dial(Peer peer, ConnectionListener listener) throws IOException;
}
