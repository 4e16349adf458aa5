package dev.punctual.internal.tls;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.toList;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Reads and writes keys and certificates. Every error names the file and the cause. */
public final class CredentialFiles {
  private static final int MAX_FILE_BYTES = 4 << 20;
  private static final Set<String> CERTIFICATE_LABELS =
      Set.of("CERTIFICATE", "X509 CERTIFICATE", "PKCS7");

  private CredentialFiles() {}

  public static Credentials readPem(Path chainFile, Path keyFile) throws IOException {
    List<X509Certificate> certificates = readCertificates(chainFile);
    PrivateKey key = readKey(keyFile);
    try {
      return Credentials.of(key, certificates);
    } catch (GeneralSecurityException e) {
      throw unusable(keyFile.equals(chainFile) ? keyFile : keyFile + " and " + chainFile, e);
    }
  }

  /** Reads at least one certificate. */
  public static List<X509Certificate> readCertificates(Path file) throws IOException {
    byte[] bytes = read(file);
    try {
      List<Pem> blocks = Pem.parse(bytes);
      List<X509Certificate> certificates = new ArrayList<>();
      if (blocks.isEmpty() && bytes[0] == Der.SEQUENCE) {
        certificates.addAll(decode(bytes, "is neither PEM nor a certificate in DER"));
      }
      for (Pem block : blocks) {
        if (CERTIFICATE_LABELS.contains(block.label())) {
          certificates.addAll(
              decode(block.der(), "the certificate on line " + block.line() + " is damaged"));
        }
      }
      if (certificates.isEmpty()) {
        throw new CertificateException("holds no certificate" + otherContent(blocks));
      }
      return certificates;
    } catch (GeneralSecurityException e) {
      throw unusable(file, e);
    }
  }

  public static Credentials readPkcs12(Path file, char[] password) throws IOException {
    byte[] bytes = read(file);
    try {
      KeyStore store = openPkcs12(bytes, password);
      List<String> aliases = new ArrayList<>();
      for (String alias : Collections.list(store.aliases())) {
        if (store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
          aliases.add(alias);
        }
      }
      if (aliases.size() != 1) {
        throw new KeyException(
            "must hold one private key, but holds " + (aliases.isEmpty() ? "none" : aliases));
      }
      Certificate[] chain = store.getCertificateChain(aliases.get(0));
      if (chain == null || chain.length == 0) {
        throw new KeyException("holds no certificate for its private key");
      }
      return Credentials.of((PrivateKey) store.getKey(aliases.get(0), password), x509(chain));
    } catch (UnrecoverableKeyException e) {
      throw new IOException(file + ": the password is wrong", e);
    } catch (GeneralSecurityException e) {
      throw unusable(file, e);
    }
  }

  public static void writePem(Credentials credentials, Path chainFile, Path keyFile)
      throws IOException {
    StringBuilder chain = new StringBuilder();
    try {
      for (X509Certificate certificate : credentials.chain()) {
        chain.append(Pem.format("CERTIFICATE", certificate.getEncoded()));
      }
    } catch (CertificateException e) {
      throw unusable(chainFile, e);
    }
    String key = Pem.format("PRIVATE KEY", credentials.privateKey().getEncoded());
    boolean oneFile =
        chainFile.toAbsolutePath().normalize().equals(keyFile.toAbsolutePath().normalize());
    List<Path> created = new ArrayList<>();
    try {
      created.add(createOwnerOnly(keyFile));
      if (!oneFile) {
        created.add(Files.createFile(chainFile));
        Files.write(chainFile, chain.toString().getBytes(US_ASCII));
      }
      Files.write(keyFile, (oneFile ? key + chain : key).getBytes(US_ASCII));
    } catch (IOException e) {
      for (Path file : created) {
        Files.deleteIfExists(file);
      }
      throw withReason(e);
    }
  }

  /** The permissions are set as the file is made, so that it is never open to others. */
  private static Path createOwnerOnly(Path file) throws IOException {
    try {
      return Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    } catch (UnsupportedOperationException notPosix) {
      return Files.createFile(file);
    }
  }

  private static PrivateKey readKey(Path file) throws IOException {
    byte[] bytes = read(file);
    try {
      List<Pem> blocks = Pem.parse(bytes);
      if (blocks.isEmpty() && bytes[0] == Der.SEQUENCE) {
        return PrivateKeys.decode(bytes);
      }
      List<Pem> keys =
          blocks.stream().filter(b -> b.label().endsWith("PRIVATE KEY")).collect(toList());
      if (keys.isEmpty()) {
        throw new KeyException("holds no private key" + otherContent(blocks));
      }
      if (keys.size() > 1) {
        throw new KeyException("must hold one private key, but holds " + keys.size());
      }
      Pem key = keys.get(0);
      if (key.isEncrypted()) {
        throw new KeyException(PrivateKeys.ENCRYPTED);
      }
      if (key.label().startsWith("OPENSSH") || key.label().startsWith("DSA")) {
        throw new KeyException(
            key.label() + " is not supported; " + Credentials.SUPPORTED_KEYS + ", from openssl");
      }
      return PrivateKeys.decode(key.der());
    } catch (GeneralSecurityException e) {
      throw unusable(file, e);
    }
  }

  private static KeyStore openPkcs12(byte[] bytes, char[] password)
      throws GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    try {
      store.load(new ByteArrayInputStream(bytes), password);
      return store;
    } catch (IOException e) {
      if (e.getCause() instanceof UnrecoverableKeyException wrongPassword) {
        throw wrongPassword;
      }
      throw new KeyException("is not a PKCS#12 file, or is damaged", e);
    }
  }

  private static List<X509Certificate> decode(byte[] der, String problem)
      throws CertificateException {
    CertificateFactory factory = CertificateFactory.getInstance("X.509");
    Certificate[] certificates;
    try {
      certificates =
          factory.generateCertificates(new ByteArrayInputStream(der)).toArray(new Certificate[0]);
    } catch (CertificateException e) {
      throw new CertificateException(problem, e);
    }
    if (certificates.length == 0) {
      throw new CertificateException(problem);
    }
    return x509(certificates);
  }

  private static List<X509Certificate> x509(Certificate[] certificates) {
    return List.of(certificates).stream().map(X509Certificate.class::cast).collect(toList());
  }

  private static String otherContent(List<Pem> blocks) {
    return blocks.isEmpty()
        ? ": no \"-----BEGIN\" line was found"
        : ", only "
            + String.join(", ", blocks.stream().map(Pem::label).distinct().collect(toList()));
  }

  private static byte[] read(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException(file + ": is a folder, not a file");
    }
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = readPastLimit(in);
    } catch (IOException e) {
      throw withReason(e);
    }
    if (bytes.length == 0) {
      throw new IOException(file + ": is empty");
    }
    if (bytes.length > MAX_FILE_BYTES) {
      throw new IOException(file + ": is over 4 MiB, too large for keys or certificates");
    }
    return bytes;
  }

  /** Reads to the end, or a little past the limit: a device such as /dev/zero has no end. */
  private static byte[] readPastLimit(InputStream in) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] chunk = new byte[8192];
    for (int count; bytes.size() <= MAX_FILE_BYTES && (count = in.read(chunk)) >= 0; ) {
      bytes.write(chunk, 0, count);
    }
    return bytes.toByteArray();
  }

  /** The platform's message for these is the path alone. */
  private static IOException withReason(IOException e) {
    if (e instanceof NoSuchFileException missing) {
      return new NoSuchFileException(missing.getFile(), null, "no such file or folder");
    }
    if (e instanceof AccessDeniedException denied) {
      return new AccessDeniedException(denied.getFile(), null, "permission denied");
    }
    if (e instanceof FileAlreadyExistsException exists) {
      return new FileAlreadyExistsException(exists.getFile(), null, "already exists");
    }
    return e;
  }

  private static IOException unusable(Object file, GeneralSecurityException cause) {
    return new IOException(file + ": " + cause.getMessage(), cause);
  }
}
