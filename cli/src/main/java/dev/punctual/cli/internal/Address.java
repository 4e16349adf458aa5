package dev.punctual.cli.internal;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A {@code HOST:PORT} argument.
 *
 * @param host a name or an IP literal, without brackets
 */
public record Address(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile(
          "(?:\\[([\\p{XDigit}.]*:[\\p{XDigit}:.]*(?:%[\\w.-]+)?)]|([^\\s:/\\[\\]]+)):(\\d{1,5})");

  /** Reads {@code example.com:4433}, {@code 127.0.0.1:4433} or {@code [::1]:4433}. */
  public static Address parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    if (!parts.matches() || Integer.parseInt(parts.group(3)) > 65_535) {
      throw Units.expected(text, "HOST:PORT, such as localhost:4433 or [::1]:4433");
    }
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    return new Address(host, Integer.parseInt(parts.group(3)));
  }

  /** A socket's address, with an IPv6 literal in its short form. */
  public static Address of(InetSocketAddress address) {
    String host = address.getAddress().getHostAddress();
    if (address.getAddress() instanceof Inet6Address) {
      host = host.replaceFirst("(^|:)0(:0)+(:|$)", "::");
    }
    return new Address(host, address.getPort());
  }

  /** This address, once it is known to have a port that can be sent to. */
  public Address asDestination() {
    if (port == 0) {
      throw new BadInputException("cannot send to " + this + ": the port must be from 1 to 65535");
    }
    return this;
  }

  /** Looks the host up. */
  public InetSocketAddress resolve() throws UnknownHostException {
    try {
      return new InetSocketAddress(InetAddress.getByName(host), port);
    } catch (UnknownHostException unknown) {
      throw new UnknownHostException("cannot find the host " + host);
    }
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
