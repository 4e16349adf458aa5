package dev.punctual.linux.internal;

import static dev.punctual.linux.internal.Libc.check;

import dev.punctual.internal.socket.Sockets;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;

/** Opens UDP sockets with the options that Punctual needs, and gives them their addresses. */
final class Udp {
  private static final int DATAGRAMS = 2;

  /** Forbids fragments, and leaves the packet size to our probes rather than to anyone's ICMP. */
  private static final int PMTUDISC_PROBE = 3;

  private Udp() {}

  /** An IPv6 socket takes IPv4 as well, and so needs the options of both. */
  static int open(boolean ipv6, int trafficClass) throws IOException {
    int family = ipv6 ? Addresses.AF_INET6 : Addresses.AF_INET;
    int socket = check(Libc.socket(family, DATAGRAMS | Libc.NONBLOCK | Libc.CLOEXEC, 0));
    try {
      check(Option.SO_RCVBUF.set(socket, Sockets.BUFFER_BYTES));
      check(Option.SO_SNDBUF.set(socket, Sockets.BUFFER_BYTES));
      check(Option.SO_TIMESTAMPNS.set(socket, 1));
      check(Option.IP_MTU_DISCOVER.set(socket, PMTUDISC_PROBE));
      check(Option.IP_RECVTOS.set(socket, 1));
      check(Option.IP_TOS.set(socket, trafficClass));
      if (ipv6) {
        check(Option.IPV6_V6ONLY.set(socket, 0));
        check(Option.IPV6_MTU_DISCOVER.set(socket, PMTUDISC_PROBE));
        check(Option.IPV6_DONTFRAG.set(socket, 1));
        check(Option.IPV6_RECVTCLASS.set(socket, 1));
        check(Option.IPV6_TCLASS.set(socket, trafficClass));
      }
      Option.UDP_GRO.set(socket, 1); // Before Linux 5.0, datagrams just come one by one.
      return socket;
    } catch (IOException e) {
      Libc.close(socket);
      throw e;
    }
  }

  /** Before Linux 4.18 a run would leave as one large datagram. */
  static boolean canSegment(int socket) {
    return Option.UDP_SEGMENT.set(socket, 0) == 0;
  }

  /** Whether this host has IPv6, and the JVM was not told to do without. */
  static boolean hasIpv6() {
    if (Boolean.getBoolean("java.net.preferIPv4Stack")) {
      return false;
    }
    int socket = Libc.socket(Addresses.AF_INET6, DATAGRAMS | Libc.CLOEXEC, 0);
    return socket >= 0 && Libc.close(socket) == 0;
  }

  static void bind(int socket, InetSocketAddress local, boolean ipv6) throws IOException {
    ByteBuffer address = Libc.allocate(Addresses.BYTES);
    if (local.getAddress().isAnyLocalAddress()) {
      check((ipv6 ? Option.IPV6_RECVPKTINFO : Option.IP_PKTINFO).set(socket, 1));
      Addresses.writeWildcard(address, 0, local.getPort(), ipv6);
    } else {
      Addresses.write(address, 0, local, ipv6);
    }
    check(Libc.bind(socket, address, Addresses.BYTES));
  }

  static void connect(int socket, InetSocketAddress remote, boolean ipv6) throws IOException {
    ByteBuffer address = Libc.allocate(Addresses.BYTES);
    Addresses.write(address, 0, remote, ipv6);
    check(Libc.connect(socket, address, Addresses.BYTES));
  }

  static InetSocketAddress localAddress(int socket) throws IOException {
    ByteBuffer address = Libc.allocate(Addresses.BYTES);
    check(Libc.getsockname(socket, address, new int[] {Addresses.BYTES}));
    return Addresses.read(address, 0);
  }
}
