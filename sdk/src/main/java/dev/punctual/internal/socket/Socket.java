package dev.punctual.internal.socket;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** One port of {@link Sockets}. */
public interface Socket extends AutoCloseable {
  InetSocketAddress localAddress();

  /**
   * Sends a datagram from {@code path.local()}, by the next {@link Sockets#flush}. It never waits:
   * what the system has no room for is lost.
   *
   * @param datagram valid only during the call
   * @param ecn ignored by sockets that cannot mark
   */
  void send(ByteBuffer datagram, FourTuple path, Ecn ecn) throws IOException;

  /**
   * This server's port for a further loop, which uses {@code other}. Where the system can, the nth
   * such socket hears the short headers whose connection ID starts with n, modulo the number of
   * loops. Otherwise it is this socket, which must then let all loops send at once.
   */
  default Socket share(Sockets other, Receiver receiver) throws IOException {
    return this;
  }

  /** False once it is closed or has broken. */
  boolean isOpen();

  /** Sends what it still holds, and closes. */
  @Override
  void close();
}
