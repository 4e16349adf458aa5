package dev.punctual.linux.internal;

import java.nio.ByteBuffer;

/** A socket option or control message, by the kernel's name. */
enum Option {
  SO_SNDBUF(1, 7),
  SO_RCVBUF(1, 8),
  SO_REUSEPORT(1, 15),
  SO_TIMESTAMPNS(1, 35),
  SO_ATTACH_REUSEPORT_CBPF(1, 51),
  IP_TOS(0, 1),
  IP_PKTINFO(0, 8),
  IP_MTU_DISCOVER(0, 10),
  IP_RECVTOS(0, 13),
  IPV6_MTU_DISCOVER(41, 23),
  IPV6_V6ONLY(41, 26),
  IPV6_RECVPKTINFO(41, 49),
  IPV6_PKTINFO(41, 50),
  IPV6_DONTFRAG(41, 62),
  IPV6_RECVTCLASS(41, 66),
  IPV6_TCLASS(41, 67),
  UDP_SEGMENT(17, 103),
  UDP_GRO(17, 104);

  final int level;
  final int number;

  Option(int level, int number) {
    this.level = level;
    this.number = number;
  }

  /** Returns what {@code setsockopt} does. */
  int set(int descriptor, int value) {
    return set(descriptor, Libc.allocate(Integer.BYTES).putInt(0, value));
  }

  @SuppressWarnings("UnsafeFinalization") // An enum has no finalizer.
  int set(int descriptor, ByteBuffer value) {
    return Libc.setsockopt(descriptor, level, number, value, value.capacity());
  }
}
