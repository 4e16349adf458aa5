package dev.punctual;

import dev.punctual.internal.tls.CredentialFiles;
import dev.punctual.internal.tls.Credentials;
import dev.punctual.internal.tls.Fingerprint;
import dev.punctual.internal.tls.SelfSigned;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;

/**
 * The certificate chain and private key with which a server proves who it is. Immutable.
 *
 * <p>The key is RSA, or ECDSA on P-256, P-384 or P-521. Prefer ECDSA where clients run on Android.
 */
public final class Identity {
  private static final List<String> LOOPBACK_NAMES = List.of("localhost", "127.0.0.1", "::1");
  private static final Duration SELF_SIGNED_LIFETIME = Duration.ofDays(3650);
  private static final Duration BROWSER_LIFETIME = Duration.ofDays(12);
  private static final Duration CLOCK_SKEW_ALLOWANCE = Duration.ofDays(1);

  private final Credentials credentials;

  Identity(Credentials credentials) {
    this.credentials = credentials;
  }

  /**
   * Makes a new ECDSA P-256 key and a certificate for it, valid for ten years. Clients trust it by
   * {@linkplain Trust#pinned pinning} its {@link #fingerprint}.
   *
   * @param hostNames the DNS names and IP addresses to put in the certificate; with none, {@code
   *     localhost}, {@code 127.0.0.1} and {@code ::1}
   * @throws IllegalArgumentException if one is neither a DNS name nor an IP address
   */
  public static Identity selfSigned(String... hostNames) {
    return selfSigned(SELF_SIGNED_LIFETIME, hostNames);
  }

  /**
   * Like {@link #selfSigned}, but valid for twelve days: a browser takes a certificate by its
   * {@link #fingerprint} only if it lasts under two weeks. See {@link Server#setBrowserIdentity}.
   */
  public static Identity selfSignedForBrowsers(String... hostNames) {
    return selfSigned(BROWSER_LIFETIME, hostNames);
  }

  private static Identity selfSigned(Duration lifetime, String... hostNames) {
    Instant now = Instant.now();
    return new Identity(
        SelfSigned.create(
            hostNames.length == 0 ? LOOPBACK_NAMES : List.of(hostNames),
            now.minus(CLOCK_SKEW_ALLOWANCE),
            now.plus(lifetime)));
  }

  /**
   * Reads a certificate chain and its unencrypted key (PKCS#8, PKCS#1 or SEC1), each as PEM or DER.
   * If one PEM file holds both, pass it twice.
   *
   * @throws IOException if a file cannot be read or used, or the key is not the certificate's; the
   *     message names the file and the cause
   */
  public static Identity fromPem(Path chain, Path key) throws IOException {
    return new Identity(CredentialFiles.readPem(chain, key));
  }

  /**
   * Reads a PKCS#12 key store ({@code .p12} or {@code .pfx}) that holds exactly one private key.
   *
   * @throws IOException if the file cannot be read or used, or the password is wrong; the message
   *     names the file and the cause
   */
  public static Identity fromPkcs12(Path file, char[] password) throws IOException {
    Objects.requireNonNull(password, "password");
    return new Identity(CredentialFiles.readPkcs12(file, password));
  }

  /**
   * Writes the files that {@link #fromPem} reads, so that a pin survives a restart. Pass one path
   * twice for a single file. The key is not encrypted. On a POSIX file system only its owner may
   * read it; elsewhere it inherits the folder's permissions.
   *
   * @throws java.nio.file.FileAlreadyExistsException if either file exists; nothing is changed
   * @throws IOException if a file cannot be written; neither is left behind
   */
  public void savePem(Path chain, Path key) throws IOException {
    CredentialFiles.writePem(credentials, chain, key);
  }

  /** The SHA-256 hash of the server's own certificate, as 64 lower-case hexadecimal digits. */
  public String fingerprint() {
    return Fingerprint.of(credentials.certificate()).hex();
  }

  /** True if the certificate names itself as its issuer, so that no authority vouches for it. */
  public boolean isSelfSigned() {
    X509Certificate own = credentials.certificate();
    return own.getIssuerX500Principal().equals(own.getSubjectX500Principal());
  }

  Credentials credentials() {
    return credentials;
  }

  @Override
  public String toString() {
    return "Identity[" + fingerprint() + "]";
  }
}
