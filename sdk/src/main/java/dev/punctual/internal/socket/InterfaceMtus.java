package dev.punctual.internal.socket;

import java.net.InetAddress;

/**
 * What this host's interfaces tell of a path's packet size.
 *
 * @param firstHopBytes the MTU of the interface by which the path leaves
 * @param neighbourBytes the same if no router lies between the two ends, and else 0
 */
public record InterfaceMtus(int firstHopBytes, int neighbourBytes) {
  /** For a host that will not show its interfaces: IPv6 asks this much of every link. */
  private static final int ASSUMED_BYTES = 1280;

  public static InterfaceMtus of(FourTuple path) {
    InetAddress local = path.local().getAddress();
    InetAddress peer = path.remote().getAddress();
    NetworkInterfaces interfaces = NetworkInterfaces.recent(local);
    int firstHopBytes = interfaces.firstHopMtuBytes(local, peer);
    return new InterfaceMtus(
        firstHopBytes > 0 ? firstHopBytes : ASSUMED_BYTES, interfaces.neighbourMtuBytes(peer));
  }
}
