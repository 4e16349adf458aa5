package dev.punctual.internal.socket;

import java.net.InetSocketAddress;

/**
 * The two ends of a network path. An answer must leave from the address that was called.
 *
 * @param tcp whether they are the ends of a TCP connection that carries the datagrams
 */
public record FourTuple(InetSocketAddress local, InetSocketAddress remote, boolean tcp) {
  /** A path over UDP. */
  public FourTuple(InetSocketAddress local, InetSocketAddress remote) {
    this(local, remote, false);
  }
}
