package dev.punctual.internal.endpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.punctual.internal.tls.SelfSigned;
import java.net.InetSocketAddress;
import java.security.PrivateKey;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class StatelessResetsTest {
  private final PrivateKey key =
      SelfSigned.create(List.of("localhost"), Instant.EPOCH, Instant.EPOCH.plusSeconds(60))
          .privateKey();
  private final Random random = new Random(1);

  @Test
  void aRestartKeepsItsTokensAndAReplicaHasOthers() {
    assertThat(token("one host", 4433))
        .isEqualTo(token("one host", 4433))
        .isNotEqualTo(token("another host", 4433))
        .isNotEqualTo(token("one host", 4434));
  }

  @Test
  void hostsThatCannotBeToldApartShareNoToken() {
    assertThat(token("", 4433)).isNotEqualTo(token("", 4433));
  }

  private byte[] token(String host, int port) {
    return new StatelessResets(key, host, new InetSocketAddress(port), this::randomBytes)
        .tokenOf(new byte[] {1, 2, 3, 4, 5, 6, 7, 8});
  }

  private byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}
