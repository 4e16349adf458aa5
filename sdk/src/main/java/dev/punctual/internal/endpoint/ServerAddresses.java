package dev.punctual.internal.endpoint;

import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;

/** The addresses at which to try a server, in order (RFC 8305, section 4). */
final class ServerAddresses {
  private static final int MAX_ADDRESSES = 8;

  /** Finds them, which can take seconds. */
  interface Lookup {
    List<InetSocketAddress> of(InetSocketAddress server) throws UnknownHostException;
  }

  private ServerAddresses() {}

  /** The system's {@link Lookup}. */
  static List<InetSocketAddress> of(InetSocketAddress server) throws UnknownHostException {
    List<InetAddress> found =
        server.isUnresolved()
            ? Arrays.asList(InetAddress.getAllByName(server.getHostString()))
            : List.of(server.getAddress());
    List<InetSocketAddress> addresses = new ArrayList<>();
    for (InetAddress address : alternateFamilies(found)) {
      for (InetAddress callable :
          address.isAnyLocalAddress() ? thisHost(address) : List.of(address)) {
        addresses.add(new InetSocketAddress(callable, server.getPort()));
      }
    }
    return addresses;
  }

  /** Keeps the system's order within each family, and starts with the one that it prefers. */
  static List<InetAddress> alternateFamilies(List<InetAddress> found) {
    Queue<InetAddress> preferred = new ArrayDeque<>();
    Queue<InetAddress> other = new ArrayDeque<>();
    for (InetAddress address : new LinkedHashSet<>(found)) {
      (isIpv4(address) == isIpv4(found.get(0)) ? preferred : other).add(address);
    }
    List<InetAddress> ordered = new ArrayList<>();
    while (ordered.size() < MAX_ADDRESSES && !(preferred.isEmpty() && other.isEmpty())) {
      boolean takePreferred = other.isEmpty() || (ordered.size() % 2 == 0 && !preferred.isEmpty());
      ordered.add((takePreferred ? preferred : other).remove());
    }
    return ordered;
  }

  /** A wildcard, as a server's own address often is, stands for this host. */
  private static List<InetAddress> thisHost(InetAddress wildcard) throws UnknownHostException {
    InetAddress ipv4 = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    return isIpv4(wildcard) ? List.of(ipv4) : List.of(ipv4, InetAddress.getAllByName("::1")[0]);
  }

  private static boolean isIpv4(InetAddress address) {
    return address instanceof Inet4Address;
  }
}
