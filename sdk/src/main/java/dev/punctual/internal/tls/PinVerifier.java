package dev.punctual.internal.tls;

import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.stream.Collectors;

/** Believes any of some certificates while it is current. */
public record PinVerifier(List<Fingerprint> pins) implements ServerVerifier {
  @Override
  public void verify(List<X509Certificate> chain, String host) throws CertificateException {
    // The handshake proves possession of the first certificate's key only.
    X509Certificate certificate = chain.get(0);
    Fingerprint shown = Fingerprint.of(certificate);
    if (!pins.contains(shown)) {
      throw new CertificateException(
          "the server's certificate has the fingerprint "
              + shown.hex()
              + ", not the pinned "
              + this);
    }
    Validity.check(certificate, "the server's certificate");
  }

  @Override
  public String toString() {
    return pins.stream().map(Fingerprint::hex).collect(Collectors.joining(" or "));
  }
}
