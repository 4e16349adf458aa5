package dev.punctual;

import static dev.punctual.TestAuthority.ecKeys;
import static dev.punctual.TestAuthority.pem;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPrivateKey;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.sec.SECObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.util.io.pem.PemObject;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdentityTest {
  private static final char[] PASSWORD = "correct horse".toCharArray();

  private static TestAuthority authority;
  private static KeyPair keys;
  private static X509Certificate certificate;

  @TempDir Path folder;

  @BeforeAll
  static void issueCertificate() throws Exception {
    authority = TestAuthority.root("Test Root");
    keys = ecKeys("secp256r1");
    certificate = authority.server(keys.getPublic(), "media.example");
  }

  @Test
  void selfSignedCertificateVerifiesAndCarriesItsNames() throws Exception {
    Identity identity = Identity.selfSigned("Bücher.example", "192.0.2.7", "[2001:db8::1]");
    assertThat(identity.isSelfSigned()).isTrue();

    X509Certificate made = identity.credentials().certificate();
    made.verify(made.getPublicKey());
    made.checkValidity();
    assertThat(made.getSubjectAlternativeNames())
        .containsExactly(
            List.of(2, "xn--bcher-kva.example"),
            List.of(7, "192.0.2.7"),
            List.of(7, "2001:db8:0:0:0:0:0:1"));
    assertThat(identity.credentials().ecCurve()).isEqualTo("secp256r1");
    byte[] hash = MessageDigest.getInstance("SHA-256").digest(made.getEncoded());
    assertThat(identity.fingerprint()).isEqualTo(HexFormat.of().formatHex(hash));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "two words", "host:4433", "https://host", "a..b"})
  void selfSignedRefusesWhatIsNotAHost(String name) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Identity.selfSigned(name))
        .withMessageContaining("is not a host name");
  }

  @ParameterizedTest
  @ValueSource(strings = {"secp256r1", "secp384r1", "secp521r1"})
  void readsPkcs8OnEachCurve(String curve) throws Exception {
    KeyPair pair = ecKeys(curve);
    Identity identity = load(pem(authority.server(pair.getPublic())), pkcs8(pair));
    assertThat(identity.isSelfSigned()).isFalse();
    assertThat(identity.credentials().ecCurve()).isEqualTo(curve);
  }

  @Test
  void readsRsaAsPkcs1AndPkcs8() throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    KeyPair rsa = generator.generateKeyPair();
    String chain = pem(authority.server(rsa.getPublic()));
    String pkcs1 = pem(rsa.getPrivate());
    assertThat(pkcs1).startsWith("-----BEGIN RSA PRIVATE KEY");

    assertThat(load(chain, pkcs1).credentials().privateKey()).isEqualTo(rsa.getPrivate());
    assertThat(load(chain, pkcs8(rsa)).credentials().ecCurve()).isNull();
    assertRefused(pem(certificate), pkcs1, "does not match the certificate");
  }

  @Test
  void readsSec1WithOrWithoutParameters() throws Exception {
    String parameters =
        pem(new PemObject("EC PARAMETERS", SECObjectIdentifiers.secp256r1.getEncoded()));
    assertIsOurs(load(pem(certificate), sec1()));
    assertIsOurs(load(pem(certificate), parameters + sec1()));
  }

  @Test
  void readsOneFileInAnyOrderWithTextAroundTheBlocks() throws Exception {
    String text =
        "Bag Attributes\n  friendlyName: café\n"
            + pem(authority.certificate())
            + "subject=CN = common.example\n"
            + pem(certificate, certificate)
            + pkcs8(keys)
            + "the end";
    Path file = write("all.pem", text.getBytes(UTF_8));

    assertThat(Identity.fromPem(file, file).credentials().chain())
        .containsExactly(certificate, authority.certificate());
  }

  @Test
  void readsFilesAsEditorsSaveThem() throws Exception {
    String text = pem(certificate) + sec1();
    for (byte[] bytes :
        List.of(
            ("\ufeff" + text.replace("\n", "\r\n")).getBytes(UTF_8),
            ("\ufeff" + text).getBytes(UTF_16LE),
            text.getBytes(UTF_16),
            text.replace("\n", "\r").getBytes(UTF_8),
            text.replace("\n", " \n\n\t").getBytes(UTF_8))) {
      Path file = write("all.pem", bytes);
      assertIsOurs(Identity.fromPem(file, file));
    }
  }

  @Test
  void readsDer() throws Exception {
    assertIsOurs(
        Identity.fromPem(
            write("cert.der", certificate.getEncoded()),
            write("key.der", keys.getPrivate().getEncoded())));
  }

  @Test
  void namesTheFileAndCauseWhenAKeyCannotBeUsed() throws Exception {
    String chain = pem(certificate);
    byte[] encrypted =
        new EncryptedPrivateKeyInfo(
                new AlgorithmIdentifier(PKCSObjectIdentifiers.id_PBES2), new byte[48])
            .getEncoded();
    String header = "KEY-----\nProc-Type: 4,ENCRYPTED\nDEK-Info: AES-128-CBC,00\n\n";
    byte[] notAKey = new DERSequence(new DEROctetString(new byte[1])).getEncoded();
    KeyPair edwards = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();

    assertRefused(chain, pem(new PemObject("ENCRYPTED PRIVATE KEY", encrypted)), "is encrypted");
    assertRefused(chain, sec1().replaceFirst("KEY-----\n", header), "is encrypted");
    assertRefused(chain, pkcs8(edwards), "not supported");
    assertRefused(chain, pkcs8(ecKeys("secp256r1")), "does not match the certificate");
    assertRefused(chain, chain, "holds no private key, only CERTIFICATE");
    assertRefused(chain, sec1() + sec1(), "must hold one private key");
    assertRefused(chain, "\n" + sec1().substring(0, 80), "line 2 has no END line");
    assertRefused(chain, sec1().replaceFirst("\nM", "\n!"), "not valid Base64");
    assertRefused(chain, pem(new PemObject("PRIVATE KEY", notAKey)), "damaged");
    assertRefused(chain, "", "is empty");
  }

  @Test
  void namesTheFileWhenTheChainCannotBeRead() {
    assertThatIOException()
        .isThrownBy(() -> load(sec1(), pem(certificate)))
        .withMessageEndingWith("chain.pem: holds no certificate, only EC PRIVATE KEY");
    assertThatIOException()
        .isThrownBy(() -> Identity.fromPem(folder.resolve("absent.pem"), folder))
        .withMessageContaining("absent.pem: no such file");
    assertThatIOException()
        .isThrownBy(() -> Identity.fromPem(folder, folder))
        .withMessageContaining("is a folder");
  }

  @Test
  void aDamagedKeyLoadsRightOrGivesAnIoException() throws Exception {
    Path chain = write("cert.der", certificate.getEncoded());
    Random random = new Random(1);
    for (int i = 0; i < 100; i++) {
      byte[] der = keys.getPrivate().getEncoded();
      der[random.nextInt(der.length)] = (byte) random.nextInt();
      Path key = write("key.der", i % 4 == 0 ? Arrays.copyOf(der, 1 + i / 2) : der);
      try {
        assertIsOurs(Identity.fromPem(chain, key));
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("key.der");
      }
    }
  }

  @Test
  void readsPkcs12() throws Exception {
    Identity identity = Identity.fromPkcs12(pkcs12("server"), PASSWORD);
    assertIsOurs(identity);
    assertThat(identity.credentials().chain()).hasSize(2);
  }

  @Test
  void saysWhyAPkcs12CannotBeUsed() {
    assertThatIOException()
        .isThrownBy(() -> Identity.fromPkcs12(pkcs12("server"), "guess".toCharArray()))
        .withMessageEndingWith("store.p12: the password is wrong");
    assertThatIOException()
        .isThrownBy(() -> Identity.fromPkcs12(pkcs12("old", "new"), PASSWORD))
        .withMessageContainingAll("must hold one private key", "old", "new");
    assertThatIOException()
        .isThrownBy(() -> Identity.fromPkcs12(write("a.pem", sec1().getBytes(UTF_8)), PASSWORD))
        .withMessageContaining("a.pem: is not a PKCS#12 file");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aSavedIdentityKeepsItsFingerprintAndHidesItsKey() throws Exception {
    Identity identity = Identity.selfSigned();
    Path chain = folder.resolve("chain.pem");
    Path key = folder.resolve("key.pem");
    Path both = folder.resolve("both.pem");
    identity.savePem(chain, key);
    identity.savePem(both, both);

    assertThat(Identity.fromPem(chain, key).fingerprint()).isEqualTo(identity.fingerprint());
    assertThat(Identity.fromPem(both, both).fingerprint()).isEqualTo(identity.fingerprint());
    assertThat(chain).content().doesNotContain("PRIVATE");
    for (Path secret : List.of(key, both)) {
      assertThat(Files.getPosixFilePermissions(secret))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
  }

  @Test
  void savingNeverOverwritesAndLeavesNoHalf() throws Exception {
    Path taken = write("taken.pem", "precious".getBytes(UTF_8));
    Path free = folder.resolve("free.pem");
    Identity identity = Identity.selfSigned();

    assertThatThrownBy(() -> identity.savePem(taken, free))
        .isInstanceOf(FileAlreadyExistsException.class);
    assertThatThrownBy(() -> identity.savePem(free, taken))
        .hasMessageEndingWith("taken.pem: already exists");
    assertThat(taken).hasContent("precious");
    assertThat(free).doesNotExist();
  }

  private static void assertIsOurs(Identity identity) {
    assertThat(identity.credentials().certificate()).isEqualTo(certificate);
    assertThat(((ECPrivateKey) identity.credentials().privateKey()).getS())
        .isEqualTo(((ECPrivateKey) keys.getPrivate()).getS());
  }

  private void assertRefused(String chain, String key, String cause) {
    assertThatIOException()
        .isThrownBy(() -> load(chain, key))
        .withMessageContainingAll("key.pem", cause);
  }

  private static String pkcs8(KeyPair pair) throws IOException {
    return pem(new PemObject("PRIVATE KEY", pair.getPrivate().getEncoded()));
  }

  private static String sec1() throws IOException {
    var key =
        new org.bouncycastle.asn1.sec.ECPrivateKey(
            256, ((ECPrivateKey) keys.getPrivate()).getS(), SECObjectIdentifiers.secp256r1);
    return pem(new PemObject("EC PRIVATE KEY", key.getEncoded()));
  }

  private Path pkcs12(String... aliases) throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    X509Certificate[] chain = {certificate, authority.certificate()};
    for (String alias : aliases) {
      store.setKeyEntry(alias, keys.getPrivate(), PASSWORD, chain);
    }
    Path file = folder.resolve("store.p12");
    try (OutputStream out = Files.newOutputStream(file)) {
      store.store(out, PASSWORD);
    }
    return file;
  }

  private Identity load(String chain, String key) throws IOException {
    return Identity.fromPem(
        write("chain.pem", chain.getBytes(UTF_8)), write("key.pem", key.getBytes(UTF_8)));
  }

  private Path write(String name, byte[] bytes) throws IOException {
    return Files.write(folder.resolve(name), bytes);
  }
}
