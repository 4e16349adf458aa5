package dev.punctual.internal.kwik;

import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import tech.kwik.agent15.TlsConstants.NamedGroup;

/**
 * The group that a client offers. agent15 offers only one and knows no HelloRetryRequest, so
 * another takes a handshake of its own.
 */
public enum KeyExchange {
  /** TLS 1.3 requires it of every server. */
  P256(NamedGroup.secp256r1),
  X25519(NamedGroup.x25519);

  final NamedGroup group;

  KeyExchange(NamedGroup group) {
    this.group = group;
  }

  /** Android's keys for X25519, where it has any, are not of the classes that agent15 needs. */
  static boolean platformHasX25519() {
    try {
      return KeyPairGenerator.getInstance("XDH").getProvider().getName().equals("SunEC");
    } catch (NoSuchAlgorithmException e) {
      return false;
    }
  }
}
