package dev.punctual.internal.endpoint;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.punctual.internal.packet.Hmac;
import dev.punctual.internal.packet.PacketProtection;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.PrivateKey;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Tells clients that the server does not know their connection (RFC 9000, section 10.3). The tokens
 * follow from the identity, the host and the bound address. So a restarted server has the same
 * ones, and a replica, which would give them away to whoever asks (section 21.11), does not.
 */
final class StatelessResets {
  static final int SMALLEST_BYTES = 21;

  private static final int LARGEST_BYTES = 43;
  private static final int MAX_PER_SECOND = 5000;
  private static final long SECOND_MICROS = 1_000_000;

  private final Hmac tokens;
  private final IntFunction<byte[]> randomBytes;
  private long secondStartMicros;
  private int sentThisSecond;

  /** Without a host, or a key that can be read, the tokens are this instance's alone. */
  StatelessResets(
      PrivateKey key, String host, InetSocketAddress local, IntFunction<byte[]> randomBytes) {
    this.randomBytes = randomBytes;
    byte[] secret = host.isEmpty() ? null : key.getEncoded();
    String use = "stateless reset " + local.getAddress().getHostAddress() + " " + local.getPort();
    Hmac derivation = new Hmac(secret != null ? secret : randomBytes.apply(Hmac.TAG_BYTES));
    tokens = new Hmac(derivation.tag(use.getBytes(US_ASCII), host.getBytes(US_ASCII)));
  }

  synchronized byte[] tokenOf(byte[] connectionId) {
    return tokens.tag(connectionId);
  }

  /** The answer to a 1-RTT packet. It is the smaller, so that an exchange of resets dies out. */
  synchronized @Nullable ByteBuffer answer(byte[] packet, int sizeBytes, long nowMicros) {
    if (nowMicros - secondStartMicros >= SECOND_MICROS) {
      secondStartMicros = nowMicros;
      sentThisSecond = 0;
    }
    if (sizeBytes <= SMALLEST_BYTES || sentThisSecond++ >= MAX_PER_SECOND) {
      return null;
    }
    byte[] reset = randomBytes.apply(Math.min(sizeBytes - 1, LARGEST_BYTES));
    reset[0] = (byte) (0x40 | (reset[0] & 0x3f));
    byte[] token = tokenOf(Arrays.copyOfRange(packet, 1, 1 + PacketProtection.LOCAL_ID_BYTES));
    System.arraycopy(token, 0, reset, reset.length - token.length, token.length);
    return ByteBuffer.wrap(reset);
  }
}
