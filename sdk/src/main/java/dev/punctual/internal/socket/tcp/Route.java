package dev.punctual.internal.socket.tcp;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * One way to open a tunnel.
 *
 * @param address what to connect to: the target, or the proxy if there is one
 */
public record Route(Target target, InetSocketAddress address, @Nullable HttpProxy proxy) {
  /** A WebSocket, in ASCII. The path includes any query. */
  record Target(boolean tls, String host, int port, String path) {
    String authority() {
      return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
  }

  /** A proxy that takes CONNECT. The login is {@code user:password}. */
  record HttpProxy(InetSocketAddress name, @Nullable String login) {
    @Override
    public String toString() {
      return name.toString();
    }
  }
}
