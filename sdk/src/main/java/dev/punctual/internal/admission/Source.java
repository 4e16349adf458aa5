package dev.punctual.internal.admission;

import java.net.InetAddress;
import java.nio.ByteBuffer;

/**
 * Whom the limits for an address apply to: an IPv4 address, or an IPv6 /64, since a host can take
 * any address in its network. It is comparable so that chosen collisions stay cheap in a hash map.
 */
record Source(boolean ipv6, long bits) implements Comparable<Source> {
  static Source of(InetAddress address) {
    ByteBuffer bytes = ByteBuffer.wrap(address.getAddress());
    boolean ipv6 = bytes.remaining() > Integer.BYTES;
    return new Source(ipv6, ipv6 ? bytes.getLong() : bytes.getInt());
  }

  @Override
  public int compareTo(Source other) {
    return ipv6 == other.ipv6 ? Long.compare(bits, other.bits) : Boolean.compare(ipv6, other.ipv6);
  }
}
