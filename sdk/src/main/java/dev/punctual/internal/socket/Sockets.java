package dev.punctual.internal.socket;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * How one client's or server's datagrams come and go. Nothing above it knows what carries them.
 *
 * <p>Both directions work in batches. What a {@link Socket} is given may wait until {@link #flush},
 * and a {@link Receiver} is told where each batch ends. One thread at a time calls this and its
 * sockets.
 */
public interface Sockets extends AutoCloseable {
  /** The largest datagram that is sent or received. */
  int MAX_DATAGRAM_BYTES = 9000;

  /** A kind of sockets. */
  interface Factory {
    Sockets open(String threadName) throws IOException;
  }

  /** A server's socket. On a wildcard address it takes both IPv4 and IPv6. */
  Socket listen(InetSocketAddress local, Receiver receiver) throws IOException;

  /**
   * A client's socket, which hears only {@code remote}, and the network's errors.
   *
   * @param local null for the address that the route starts from now
   */
  Socket connect(@Nullable InetAddress local, InetSocketAddress remote, Receiver receiver)
      throws IOException;

  /** Sends all that its sockets still hold. */
  void flush();

  /** Closes every socket, and waits until their ports are free and no receiver is called. */
  @Override
  void close();
}
