package dev.punctual.rooms.internal.sframe;

import static java.nio.charset.StandardCharsets.US_ASCII;

import at.favre.lib.hkdf.HKDF;
import java.nio.ByteBuffer;
import java.security.SecureRandom;

/**
 * The base key that a room's participants share, and RFC 9605's key schedule for the cipher suite
 * AES_128_GCM_SHA256_128.
 */
public final class RoomKey {
  private static final short CIPHER_SUITE = 4;
  private static final int KEY_BYTES = 16;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final byte[] secret;

  public RoomKey(byte[] baseKey) {
    if (baseKey.length < KEY_BYTES) {
      throw new IllegalArgumentException(
          "an encryption key needs at least " + KEY_BYTES + " bytes, but has " + baseKey.length);
    }
    secret = HKDF.fromHmacSha256().extract(new byte[0], baseKey);
  }

  /** One for each stream of frames. A random key ID gives it a key that no other stream has. */
  public Sealer newSealer() {
    return new Sealer(derive(RANDOM.nextLong()), 0);
  }

  /** One for each stream of frames. */
  public Opener newOpener() {
    return new Opener(this);
  }

  FrameKey derive(long keyId) {
    return new FrameKey(
        keyId,
        expand("SFrame 1.0 Secret key ", keyId, KEY_BYTES),
        expand("SFrame 1.0 Secret salt ", keyId, FrameKey.NONCE_BYTES));
  }

  private byte[] expand(String label, long keyId, int length) {
    ByteBuffer info = ByteBuffer.allocate(label.length() + Long.BYTES + Short.BYTES);
    info.put(label.getBytes(US_ASCII)).putLong(keyId).putShort(CIPHER_SUITE);
    return HKDF.fromHmacSha256().expand(secret, info.array(), length);
  }
}
