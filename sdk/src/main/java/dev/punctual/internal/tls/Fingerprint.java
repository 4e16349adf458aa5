package dev.punctual.internal.tls;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.util.Locale;

/** The SHA-256 hash of a certificate, in lower-case hexadecimal. */
public record Fingerprint(String hex) {
  private static final int DIGITS = 64;

  public static Fingerprint of(X509Certificate certificate) {
    try {
      byte[] hash = MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
      return new Fingerprint(String.format(Locale.ROOT, "%064x", new BigInteger(1, hash)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("cannot hash a certificate", e);
    }
  }

  /** Also takes the labels that openssl ("sha256 Fingerprint=") and keytool ("SHA256:") print. */
  public static Fingerprint parse(String text) {
    String hex =
        text.toLowerCase(Locale.ROOT)
            .replaceAll("[\\s\\p{Z}\\p{Cf}:]", "")
            .replaceFirst("^(certificatefingerprint)?\\(?sha-?256\\)?(fingerprint)?=?", "");
    if (!hex.matches("[0-9a-f]{" + DIGITS + "}")) {
      throw new IllegalArgumentException(
          "a fingerprint is a SHA-256 hash of 64 hexadecimal digits, but \""
              + HostNames.printable(text)
              + (hex.matches("[0-9a-f]*") ? "\" has " + hex.length() : "\" has other characters"));
    }
    return new Fingerprint(hex);
  }
}
