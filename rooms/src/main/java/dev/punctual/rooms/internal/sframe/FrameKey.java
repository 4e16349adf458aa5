package dev.punctual.rooms.internal.sframe;

import dev.punctual.internal.packet.Ciphers;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** The key and salt of one key ID. */
final class FrameKey {
  static final int NONCE_BYTES = 12;
  static final int TAG_BYTES = 16;

  final long id;
  private final SecretKeySpec key;
  private final byte[] salt;
  private final Cipher cipher;

  FrameKey(long id, byte[] key, byte[] salt) {
    this.id = id;
    this.key = new SecretKeySpec(key, "AES");
    this.salt = salt;
    try {
      cipher = Ciphers.aesGcm();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this platform lacks AES-GCM", e);
    }
  }

  /** The cipher, ready for the frame with this counter. */
  Cipher start(int mode, long counter) throws GeneralSecurityException {
    ByteBuffer nonce = ByteBuffer.wrap(salt.clone());
    int at = NONCE_BYTES - Long.BYTES;
    nonce.putLong(at, nonce.getLong(at) ^ counter);
    cipher.init(mode, key, new GCMParameterSpec(8 * TAG_BYTES, nonce.array()));
    return cipher;
  }
}
