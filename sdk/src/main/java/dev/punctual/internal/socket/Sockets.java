package dev.punctual.internal.socket;

import dev.punctual.internal.loop.EventLoop;
import java.io.IOException;
import java.net.BindException;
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

  /** What each socket asks of the system in each direction, as room for bursts. */
  int BUFFER_BYTES = 4 << 20;

  /** A kind of sockets. */
  interface Factory {
    /** They are read by a thread of this name, or else by the loop, which has not yet started. */
    Sockets open(String threadName, EventLoop loop) throws IOException;
  }

  /** A step that gives a socket its address. */
  interface Binding {
    Socket bind() throws IOException;
  }

  /** Binds for {@link #listen}, and names the address if that fails. */
  static Socket bindOrExplain(InetSocketAddress local, Binding binding) throws BindException {
    String failure = "cannot listen on " + local.getHostString() + " port " + local.getPort();
    if (local.isUnresolved()) {
      throw new BindException(failure + ": the host is unknown");
    }
    try {
      return binding.bind();
    } catch (IOException e) {
      BindException named = new BindException(failure + ": " + e.getMessage());
      named.initCause(e);
      throw named;
    }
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

  /**
   * Tells the rate of the path that the next datagrams take. Until the next {@link #flush}, sockets
   * may join those that it carries in a moment, and so lose their spacing.
   */
  default void expectRate(long bitsPerSecond) {}

  /** Sends all that its sockets still hold. */
  void flush();

  /** Closes every socket, and waits until their ports are free and no receiver is called. */
  @Override
  void close();
}
