package dev.punctual.internal.endpoint;

import java.net.InetAddress;
import java.net.InterfaceAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Collections;
import java.util.Enumeration;

/**
 * The networks that this host is attached to. Before JDK 19, and on Android, Java cannot forbid
 * fragments, so a jumbo probe proves nothing unless no router lies between the two ends.
 */
public final class NetworkInterfaces {
  private NetworkInterfaces() {}

  /** The MTU of the link that the peer is on, or 0 if it is behind a router or that is unknown. */
  public static int mtuBytesToward(InetAddress peer) {
    int mtuBytes = 0;
    try {
      Enumeration<NetworkInterface> links = NetworkInterface.getNetworkInterfaces();
      if (links == null) {
        return 0;
      }
      for (NetworkInterface link : Collections.list(links)) {
        for (InterfaceAddress own : link.getInterfaceAddresses()) {
          if (sharePrefix(own.getAddress(), peer, own.getNetworkPrefixLength()) && link.isUp()) {
            mtuBytes = mtuBytes == 0 ? link.getMTU() : Math.min(mtuBytes, link.getMTU());
          }
        }
      }
    } catch (SocketException | SecurityException unknown) {
      return 0;
    }
    return Math.max(0, mtuBytes);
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
