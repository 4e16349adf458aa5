package dev.punctual.android;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Delivery;
import dev.punctual.Identity;
import dev.punctual.ReceivedBlock;
import dev.punctual.Server;
import dev.punctual.Trust;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.Provider;
import java.security.Security;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import javax.crypto.Cipher;
import org.junit.After;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.robolectric.RobolectricTestRunner;

/**
 * Handshakes with Android's providers, Conscrypt and Bouncy Castle, and none of the JDK's ciphers.
 */
@RunWith(RobolectricTestRunner.class)
public class CryptographyTest {
  private static final String PASSWORD = "password";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final Provider[] providers = Security.getProviders();

  @After
  public void restoreTheProviders() {
    for (int i = 0; i < providers.length; i++) {
      Security.insertProviderAt(providers[i], i + 1);
    }
  }

  @Test
  public void aServerWithAnRsaCertificate() throws Exception {
    sendABlock("-keyalg", "RSA", "-keysize", "2048");
  }

  @Test
  public void aServerWithAP256Certificate() throws Exception {
    sendABlock("-keyalg", "EC", "-groupname", "secp256r1");
  }

  @Test
  public void aServerWithAP384Certificate() throws Exception {
    sendABlock("-keyalg", "EC", "-groupname", "secp384r1");
  }

  private void sendABlock(String... keyOptions) throws Exception {
    Path store = newKeyStore(keyOptions);
    Identity identity = Identity.fromPkcs12(store, PASSWORD.toCharArray());
    Path authority = folder.getRoot().toPath().resolve("authority.der");
    KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
    Files.write(authority, keys.getCertificate("mykey").getEncoded());
    List.of("SunEC", "SunRsaSign", "SunJCE", "SunJSSE").forEach(Security::removeProvider);
    assertThat(Cipher.getInstance("AES/GCM/NoPadding").getProvider().getName())
        .isEqualTo("Conscrypt");

    byte[] block = new byte[20_000];
    new Random(1).nextBytes(block);
    CompletableFuture<byte[]> received = new CompletableFuture<>();
    ConnectionListener listener =
        new ConnectionListener() {
          @Override
          public void onBlock(Connection connection, ReceivedBlock arrived) {
            received.complete(arrived.data());
          }
        };
    try (Server server =
            Server.builder(identity)
                .listen(
                    new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), () -> listener);
        Client client = Client.builder().trust(Trust.caFile(authority)).build()) {
      client
          .connect("127.0.0.1", server.localAddress().getPort(), listener)
          .send(block, Delivery.within(Duration.ofMinutes(1)));
      assertThat(received.get(60, SECONDS)).isEqualTo(block);
    }
  }

  private Path newKeyStore(String... keyOptions) throws Exception {
    Path store = folder.getRoot().toPath().resolve("server.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-dname", "CN=test", "-ext", "san=ip:127.0.0.1"));
    command.addAll(List.of("-keystore", store.toString(), "-storepass", PASSWORD));
    command.addAll(List.of(keyOptions));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    return store;
  }
}
