package dev.punctual.relay.internal.fleet;

import dev.punctual.rooms.internal.protocol.RelayAddress;

/**
 * What a relay says of itself to its fleet. Its address is its name.
 *
 * @param run tells one process from another that gives the same address
 * @param browserFingerprint empty unless it shows browsers a certificate of their own
 */
public record Peer(
    RelayAddress address,
    long run,
    String fingerprint,
    String browserFingerprint,
    boolean draining) {
  public Peer showing(String certificate, String browserCertificate) {
    return new Peer(address, run, certificate, browserCertificate, draining);
  }

  Peer asDraining() {
    return new Peer(address, run, fingerprint, browserFingerprint, true);
  }
}
