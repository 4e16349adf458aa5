package dev.punctual.internal.socket;

import dev.punctual.internal.loop.Clock;
import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * This host's addresses and their MTUs, at one moment. Before JDK 19, and on Android, Java cannot
 * forbid fragments, so these MTUs are all that keeps a probe from passing in pieces.
 */
public final class NetworkInterfaces {
  /** One address of an interface that is up. */
  record Entry(InetAddress address, int prefixBits, int mtuBytes, boolean loopback) {}

  private static final long USUAL_AGE_MICROS = 10_000_000;
  private static final long FRESH_AGE_MICROS = 100_000;

  private static volatile NetworkInterfaces latest =
      new NetworkInterfaces(List.of(), -USUAL_AGE_MICROS);

  private final List<Entry> entries;
  private final long readMicros;

  NetworkInterfaces(List<Entry> entries, long readMicros) {
    this.entries = entries;
    this.readMicros = readMicros;
  }

  /** Asks the system, which can take milliseconds. */
  public static NetworkInterfaces read() {
    List<Entry> entries = new ArrayList<>();
    try {
      for (NetworkInterface link : Collections.list(NetworkInterface.getNetworkInterfaces())) {
        addEntries(link, entries);
      }
    } catch (SocketException | RuntimeException unknown) {
      // Some Android versions throw NullPointerException here.
    }
    NetworkInterfaces now = new NetworkInterfaces(entries, Clock.nowMicros());
    latest = now;
    return now;
  }

  /** Reads them now, unless that was just done, to spare a later {@link #recent} the wait. */
  public static void refresh() {
    if (Clock.nowMicros() - latest.readMicros >= FRESH_AGE_MICROS) {
      read();
    }
  }

  /** A recent reading, for a path that starts at {@code local}. */
  public static NetworkInterfaces recent(InetAddress local) {
    NetworkInterfaces known = latest;
    boolean listed = known.leastMtuBytes(entry -> entry.address().equals(local)) > 0;
    long ageMicros = Clock.nowMicros() - known.readMicros;
    return ageMicros < (listed ? USUAL_AGE_MICROS : FRESH_AGE_MICROS) ? known : read();
  }

  /** The MTU of the link that the peer is on, or 0 if it is behind a router or that is unknown. */
  public int neighbourMtuBytes(InetAddress peer) {
    return leastMtuBytes(entry -> sharePrefix(entry.address(), peer, entry.prefixBits()));
  }

  /** The MTU of the interface by which the path leaves, or 0 if that is unknown. */
  public int firstHopMtuBytes(InetAddress local, InetAddress peer) {
    int mtuBytes = neighbourMtuBytes(peer);
    if (mtuBytes == 0) {
      mtuBytes = leastMtuBytes(entry -> !entry.loopback() && entry.address().equals(local));
    }
    // A service address on loopback, or an unknown one, may leave by any interface.
    return mtuBytes > 0 ? mtuBytes : leastMtuBytes(entry -> !entry.loopback());
  }

  /** Link-local addresses are left out: a host may have thousands, and each link only one. */
  Set<InetAddress> addresses() {
    Set<InetAddress> addresses = new LinkedHashSet<>();
    for (Entry entry : entries) {
      if (!entry.address().isLinkLocalAddress()) {
        addresses.add(entry.address());
      }
    }
    return addresses;
  }

  private static void addEntries(NetworkInterface link, List<Entry> entries) {
    try {
      List<InterfaceAddress> addresses = link.getInterfaceAddresses();
      if (!addresses.isEmpty() && link.isUp()) {
        int mtuBytes = link.getMTU();
        boolean loopback = link.isLoopback();
        for (InterfaceAddress own : addresses) {
          entries.add(
              new Entry(own.getAddress(), own.getNetworkPrefixLength(), mtuBytes, loopback));
        }
      }
    } catch (SocketException goneMeanwhile) {
      // The other interfaces still count.
    }
  }

  private int leastMtuBytes(Predicate<Entry> chosen) {
    return entries.stream()
        .filter(chosen)
        .mapToInt(Entry::mtuBytes)
        .filter(mtu -> mtu > 0)
        .min()
        .orElse(0);
  }

  static boolean sharePrefix(InetAddress first, InetAddress second, int prefixBits) {
    byte[] firstBytes = first.getAddress();
    byte[] secondBytes = second.getAddress();
    // Some platforms report 0, or an IPv6 length, for a prefix that they do not know.
    if (firstBytes.length != secondBytes.length
        || prefixBits <= 0
        || prefixBits > Byte.SIZE * firstBytes.length) {
      return false;
    }
    for (int bit = 0; bit < prefixBits; bit++) {
      int differences = firstBytes[bit / Byte.SIZE] ^ secondBytes[bit / Byte.SIZE];
      if ((differences & (0x80 >> (bit % Byte.SIZE))) != 0) {
        return false;
      }
    }
    return true;
  }
}
