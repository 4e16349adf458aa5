package dev.punctual;

import static dev.punctual.TestAuthority.FAR_AHEAD;
import static dev.punctual.TestAuthority.LONG_AGO;
import static dev.punctual.TestAuthority.pem;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.punctual.internal.tls.Fingerprint;
import dev.punctual.internal.tls.SelfSigned;
import dev.punctual.internal.tls.ServerCheck;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TrustTest {
  private static final String HOST = "media.example";
  private static final String ACCEPTED = "accepted";

  @TempDir static Path folder;
  private static TestAuthority root;
  private static Trust trustInRoot;
  private static PublicKey key;

  @BeforeAll
  static void makeAuthority() throws Exception {
    root = TestAuthority.root("Test Root");
    trustInRoot = caFile(TestAuthority.root("Another Root").certificate(), root.certificate());
    key = TestAuthority.ecKeys("secp256r1").getPublic();
  }

  @Test
  void acceptsAChainThroughAnIntermediate() throws Exception {
    TestAuthority middle = root.intermediate("Middle", FAR_AHEAD);
    X509Certificate leaf = middle.server(key, HOST);

    assertThat(verdict(trustInRoot, HOST, leaf, middle.certificate())).isEqualTo(ACCEPTED);
    assertThat(verdict(trustInRoot, HOST, leaf)).contains("unknown authority: CN=Middle");
  }

  @ParameterizedTest
  @CsvSource({
    "media.example, MEDIA.example., true",
    "media.example, other.example, false",
    "media.example, a.media.example, false",
    "media.example, common.example, false",
    "xn--bcher-kva.example, bücher.example, true",
    "*.media.example, eu.media.example, true",
    "*.media.example, media.example, false",
    "*.media.example, a.eu.media.example, false",
    "*.media.example, eumedia.example, false",
    "*.media.example, *.media.example, false",
    "e*.media.example, eu.media.example, false",
    "*.example, media.example, false",
    "192.0.2.7, 192.0.2.7, true",
    "192.0.2.7, 192.0.2.8, false",
    "*.0.2.7, 192.0.2.7, false",
    "2001:db8::1, [2001:DB8:0::1], true",
    "fe80::1, fe80::1%wlan0, true",
    "2001:db8::1, 2001:db8::2, false",
    "127.0.0.1, localhost, false",
  })
  void matchesHostNames(String name, String host, boolean matches) throws Exception {
    assertThat(verdict(trustInRoot, host, root.server(key, name)))
        .contains(matches ? ACCEPTED : "is not for the host name " + host + ": it is for ");
  }

  @Test
  void neverFallsBackToTheCommonName() throws Exception {
    assertThat(verdict(trustInRoot, "common.example", root.server(key)))
        .contains("no subject alternative names");
  }

  @Test
  void refusesAnAuthorityThatOnlySharesTheName() throws Exception {
    TestAuthority namesake = TestAuthority.root("Test Root");
    assertThat(verdict(trustInRoot, HOST, namesake.server(key, HOST), namesake.certificate()))
        .startsWith("the server's certificate ");
  }

  @Test
  void refusesACertificateMeantForClients() throws Exception {
    X509Certificate leaf = root.issue(key, FAR_AHEAD, KeyPurposeId.id_kp_clientAuth, HOST);
    assertThat(verdict(trustInRoot, HOST, leaf)).contains("not acceptable");
  }

  @Test
  void saysWhichCertificateExpired() throws Exception {
    X509Certificate old = root.issue(key, LONG_AGO, KeyPurposeId.id_kp_serverAuth, HOST);
    TestAuthority oldMiddle = root.intermediate("Middle", LONG_AGO);

    assertThat(verdict(trustInRoot, HOST, old))
        .isEqualTo("the server's certificate expired at 2020-02-03T04:05:06Z");
    assertThat(verdict(trustInRoot, HOST, oldMiddle.server(key, HOST), oldMiddle.certificate()))
        .contains("authority CN=Middle expired");
  }

  @Test
  void theSystemStoreKnowsNeitherPrivateAuthoritiesNorSelfSignedServers() throws Exception {
    assertThat(verdict(Trust.system(), HOST, root.server(key, HOST)))
        .contains("CN=Test Root is not in the system's trust store");
    assertThat(verdict(Trust.system(), HOST, Identity.selfSigned(HOST).credentials().certificate()))
        .contains("self-signed");
  }

  @Test
  void aSelfSignedCertificateServesAsItsOwnCaFileWhileCurrent() throws Exception {
    X509Certificate current = Identity.selfSigned().credentials().certificate();
    X509Certificate old = selfSigned(Instant.EPOCH, LONG_AGO);
    Trust trust = caFile(current, old);

    assertThat(verdict(trust, "::1", current)).isEqualTo(ACCEPTED);
    assertThat(verdict(trust, HOST, current)).contains("not for the host name");
    assertThat(verdict(trust, HOST, old)).contains("expired");
  }

  @Test
  void aPinIgnoresTheNameButMustBeTheFirstCertificate() throws Exception {
    X509Certificate pinned = root.server(key, HOST);
    X509Certificate other = selfSigned(LONG_AGO, FAR_AHEAD);

    assertThat(verdict(pin(pinned), "elsewhere", pinned)).isEqualTo(ACCEPTED);
    assertThat(verdict(pin(pinned), HOST, other, pinned))
        .contains(Fingerprint.of(other).hex(), "not the pinned");
    assertThat(verdict(pin(pinned), HOST)).contains("no certificate");
  }

  @Test
  void aPinDoesNotExcuseTheDates() {
    X509Certificate old = selfSigned(Instant.EPOCH, LONG_AGO);
    X509Certificate early =
        selfSigned(Instant.parse("2150-01-01T00:00:00Z"), Instant.parse("2151-01-01T00:00:00Z"));

    assertThat(verdict(pin(old), HOST, old)).contains("expired at 2020");
    assertThat(verdict(pin(early), HOST, early)).contains("not valid until 2150");
    assertThat(verdict(Trust.insecure(), "elsewhere", old)).isEqualTo(ACCEPTED);
  }

  @Test
  void takesFingerprintsAsToolsPrintThem() {
    Identity identity = Identity.selfSigned();
    String plain = identity.fingerprint();
    String colons =
        HexFormat.ofDelimiter(":").withUpperCase().formatHex(HexFormat.of().parseHex(plain));
    for (String text :
        List.of(
            " " + plain + "\r\n",
            colons,
            colons.replace(':', ' '),
            "sha256 Fingerprint=" + colons,
            "\t SHA256: " + colons,
            "Certificate fingerprint (SHA-256): " + colons)) {
      assertThat(verdict(Trust.pinned(text), HOST, identity.credentials().certificate()))
          .isEqualTo(ACCEPTED);
    }
  }

  @Test
  void refusesWhatIsNotASha256Fingerprint() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Trust.pinned("ab".repeat(20)))
        .withMessageEndingWith("has 40");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Trust.pinned("xy".repeat(32)))
        .withMessageEndingWith("has other characters");
  }

  private static String verdict(Trust trust, String host, X509Certificate... chain) {
    ServerCheck check = new ServerCheck(trust.verifier(), host);
    try {
      check.checkServerTrusted(chain, "RSA");
      assertThat(check.passed()).isTrue();
      return ACCEPTED;
    } catch (CertificateException e) {
      assertThat(check.passed()).isFalse();
      return check.rejection().orElseThrow();
    }
  }

  private static X509Certificate selfSigned(Instant notBefore, Instant notAfter) {
    return SelfSigned.create(List.of(HOST), notBefore, notAfter).certificate();
  }

  private static Trust pin(X509Certificate certificate) {
    return Trust.pinned(Fingerprint.of(certificate).hex());
  }

  private static Trust caFile(X509Certificate... certificates) throws Exception {
    Path file = Files.createTempFile(folder, "ca", ".pem");
    return Trust.caFile(Files.writeString(file, pem((Object[]) certificates)));
  }
}
