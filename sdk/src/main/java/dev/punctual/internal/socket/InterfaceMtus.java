package dev.punctual.internal.socket;

import java.net.InetAddress;

/**
 * What this host's interfaces tell of a path's packet size. Each is 0 where it is unknown.
 *
 * @param firstHopBytes the MTU of the interface by which the path leaves
 * @param neighbourBytes the same, but only if no router lies between the two ends
 */
public record InterfaceMtus(int firstHopBytes, int neighbourBytes) {
  public static InterfaceMtus of(FourTuple path) {
    InetAddress local = path.local().getAddress();
    InetAddress peer = path.remote().getAddress();
    NetworkInterfaces interfaces = NetworkInterfaces.recent(local);
    return new InterfaceMtus(
        interfaces.firstHopMtuBytes(local, peer), interfaces.neighbourMtuBytes(peer));
  }
}
