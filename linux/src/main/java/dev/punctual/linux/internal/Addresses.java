package dev.punctual.linux.internal;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;

/** Reads and writes {@code sockaddr_in} and {@code sockaddr_in6}, on a little-endian machine. */
final class Addresses {
  static final int AF_INET = 2;
  static final int AF_INET6 = 10;
  static final int IPV4_BYTES = 4;
  static final int IPV6_BYTES = 16;

  /** Room for either kind, which the kernel takes as the length of both. */
  static final int BYTES = 32;

  private static final int PORT = 2;
  private static final int IPV4_ADDRESS = 4;
  private static final int IPV6_ADDRESS = 8;
  private static final int IPV6_SCOPE = 24;
  private static final int IPV4_MAPPED_PREFIX = 0xffff0000;

  private Addresses() {}

  static void write(ByteBuffer out, int start, InetSocketAddress address, boolean ipv6) {
    writeWildcard(out, start, address.getPort(), ipv6);
    InetAddress host = address.getAddress();
    if (ipv6) {
      out.putInt(start + IPV6_SCOPE, host instanceof Inet6Address scoped ? scoped.getScopeId() : 0);
    }
    writeHost(out, start + (ipv6 ? IPV6_ADDRESS : IPV4_ADDRESS), host, ipv6);
  }

  /** Writes all but the host, which in zeroed memory stands for any. */
  static void writeWildcard(ByteBuffer out, int start, int port, boolean ipv6) {
    out.putShort(start, (short) (ipv6 ? AF_INET6 : AF_INET));
    out.putShort(start + PORT, Short.reverseBytes((short) port));
  }

  /** An IPv6 socket takes an IPv4 address in its mapped form. */
  static void writeHost(ByteBuffer out, int start, InetAddress host, boolean ipv6) {
    byte[] bytes = host.getAddress();
    if (ipv6 && bytes.length == IPV4_BYTES) {
      out.putLong(start, 0).putInt(start + Long.BYTES, IPV4_MAPPED_PREFIX);
      out.put(start + IPV6_BYTES - IPV4_BYTES, bytes);
    } else {
      out.put(start, bytes);
    }
  }

  static InetSocketAddress read(ByteBuffer in, int start) {
    InetAddress host =
        in.getShort(start) == AF_INET6
            ? readHost(in, start + IPV6_ADDRESS, IPV6_BYTES, in.getInt(start + IPV6_SCOPE))
            : readHost(in, start + IPV4_ADDRESS, IPV4_BYTES, 0);
    return new InetSocketAddress(host, Short.reverseBytes(in.getShort(start + PORT)) & 0xffff);
  }

  static InetAddress readHost(ByteBuffer in, int start, int sizeBytes, int scope) {
    byte[] bytes = new byte[sizeBytes];
    in.get(start, bytes);
    try {
      return scope == 0
          ? InetAddress.getByAddress(bytes)
          : Inet6Address.getByAddress(null, bytes, scope);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("an address of " + sizeBytes + " bytes", e);
    }
  }
}
