package dev.punctual.internal.engine.mtu;

/** What is known of a path's packets without probing. The defaults are IPv4 over Ethernet. */
public interface SizeLimits {
  /** The headers around a UDP payload. */
  default int ipAndUdpBytes() {
    return 28;
  }

  /** The MTU of the interface by which packets leave, past which they may go in fragments. */
  default int firstHopBytes() {
    return JumboPackets.ETHERNET_BYTES;
  }

  /** The largest IP packet that is sure to cross the path whole or not at all; 0 if unknown. */
  default int unfragmentedBytes() {
    return JumboPackets.ETHERNET_BYTES;
  }
}
