package dev.punctual;

import dev.punctual.internal.tls.AuthorityVerifier;
import dev.punctual.internal.tls.CredentialFiles;
import dev.punctual.internal.tls.Fingerprint;
import dev.punctual.internal.tls.PinVerifier;
import dev.punctual.internal.tls.ServerVerifier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/**
 * Which servers a client believes. Immutable.
 *
 * <p>A server that fails the check gives {@link CloseReason.Kind#CERTIFICATE_REJECTED}, with a
 * message that names the cause. Host names are matched against the certificate's subject
 * alternative names, never its common name.
 */
public final class Trust {
  private final ServerVerifier verifier;
  private final String description;

  private Trust(ServerVerifier verifier, String description) {
    this.verifier = verifier;
    this.description = description;
  }

  /** Accepts a current certificate for the host from an authority that the platform trusts. */
  public static Trust system() {
    return new Trust(AuthorityVerifier.system(), "system");
  }

  /**
   * Accepts a current certificate for the host that is in {@code file} (PEM or DER), or comes from
   * an authority in it. The platform's authorities are not trusted.
   *
   * @throws IOException if the file cannot be read or holds no certificate
   */
  public static Trust caFile(Path file) throws IOException {
    return new Trust(
        AuthorityVerifier.of(CredentialFiles.readCertificates(file), file.toString()),
        "CA file " + file);
  }

  /**
   * Accepts one certificate, whoever signed it and whichever host it names. It is still refused
   * outside its dates, since expiry is all that ends the use of a leaked key.
   *
   * @param fingerprint the certificate's SHA-256 hash, as {@link Identity#fingerprint}, openssl or
   *     keytool print it: in either case, with or without colons
   * @throws IllegalArgumentException if it is not a SHA-256 fingerprint
   */
  public static Trust pinned(String fingerprint) {
    return pinned(List.of(fingerprint));
  }

  /**
   * Like {@link #pinned(String)}, for any of several certificates: pin the next one beside the
   * present one, and the server can change over when it likes.
   */
  public static Trust pinned(String fingerprint, String... others) {
    List<String> all = new ArrayList<>(Arrays.asList(others));
    all.add(0, fingerprint);
    return pinned(all);
  }

  /**
   * Like {@link #pinned(String, String...)}.
   *
   * @throws IllegalArgumentException if there is none, or one is not a SHA-256 fingerprint
   */
  public static Trust pinned(Collection<String> fingerprints) {
    if (fingerprints.isEmpty()) {
      throw new IllegalArgumentException("pinning needs at least one fingerprint");
    }
    List<Fingerprint> pins = new ArrayList<>();
    fingerprints.forEach(fingerprint -> pins.add(Fingerprint.parse(fingerprint)));
    PinVerifier verifier = new PinVerifier(pins);
    return new Trust(verifier, "pinned " + verifier);
  }

  /** Accepts any server, so anyone on the path can read and alter the traffic. For tests only. */
  public static Trust insecure() {
    return new Trust((chain, host) -> {}, "insecure");
  }

  ServerVerifier verifier() {
    return verifier;
  }

  @Override
  public String toString() {
    return "Trust[" + description + "]";
  }
}
