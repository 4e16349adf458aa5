package dev.punctual.rooms.internal.protocol;

import java.util.regex.Pattern;

/**
 * Where a relay is reached.
 *
 * @param host a DNS name, or an IP address without brackets
 */
public record RelayAddress(String host, int port) {
  private static final Pattern PLAIN_HOST =
      Pattern.compile("[A-Za-z0-9._-]{1,253}|[0-9A-Fa-f:.]{2,45}");

  /** Throws {@link IllegalArgumentException} for an address that cannot be dialled. */
  public RelayAddress {
    if (host.isBlank() || port < 1 || port > 65_535) {
      throw new IllegalArgumentException(
          "a relay needs a host and a port from 1 to 65535, but got \"" + host + "\" and " + port);
    }
  }

  /** An address to pass between machines. Its host is safe to put in a URL or a log. */
  public static RelayAddress advertised(String host, int port) {
    if (!PLAIN_HOST.matcher(host).matches()) {
      throw new IllegalArgumentException("a relay's host must be an ASCII name or an IP address");
    }
    return new RelayAddress(host, port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
