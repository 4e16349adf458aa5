package dev.punctual.internal.admission;

import dev.punctual.internal.packet.Hmac;
import dev.punctual.internal.packet.LongHeader;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The tokens with which a client proves its address (RFC 9000, section 8.1.2). Each carries what
 * the server needs to go on, so a Retry costs it no memory.
 */
final class RetryTokens {
  private static final long LIFETIME_MICROS = 10_000_000;

  private final Hmac hmac;

  RetryTokens(byte[] key) {
    hmac = new Hmac(key);
  }

  byte[] issue(byte[] firstId, byte[] retryId, InetSocketAddress client, long nowMicros) {
    byte[] claims =
        ByteBuffer.allocate(Long.BYTES + firstId.length).putLong(nowMicros).put(firstId).array();
    byte[] tag = tag(claims, retryId, client);
    return ByteBuffer.allocate(claims.length + tag.length).put(claims).put(tag).array();
  }

  /** The ID that the client first chose, or null unless the packet has a fresh token of ours. */
  byte @Nullable [] redeem(LongHeader initial, InetSocketAddress client, long nowMicros) {
    byte[] token = initial.token();
    int claimsBytes = token.length - Hmac.TAG_BYTES;
    if (claimsBytes < Long.BYTES || claimsBytes > Long.BYTES + LongHeader.MAX_ID_BYTES) {
      return null;
    }
    byte[] claims = Arrays.copyOf(token, claimsBytes);
    byte[] tag = Arrays.copyOfRange(token, claimsBytes, token.length);
    boolean valid =
        MessageDigest.isEqual(tag, tag(claims, initial.destinationId(), client))
            && nowMicros - ByteBuffer.wrap(claims).getLong() <= LIFETIME_MICROS;
    return valid ? Arrays.copyOfRange(claims, Long.BYTES, claimsBytes) : null;
  }

  private byte[] tag(byte[] claims, byte[] retryId, InetSocketAddress client) {
    byte[] port = ByteBuffer.allocate(Integer.BYTES).putInt(client.getPort()).array();
    return hmac.tag(claims, retryId, client.getAddress().getAddress(), port);
  }
}
