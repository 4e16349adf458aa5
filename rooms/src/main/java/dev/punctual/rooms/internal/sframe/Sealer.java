package dev.punctual.rooms.internal.sframe;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;

/** Encrypts one stream of frames. For one thread at a time. */
public final class Sealer {
  private final FrameKey key;
  private long nextCounter;

  Sealer(FrameKey key, long firstCounter) {
    this.key = key;
    nextCounter = firstCounter;
  }

  /**
   * Encrypts the buffer's remaining bytes, and leaves its position as it is.
   *
   * @param metadata what is not sent with the frame, but must be the same for it to open
   */
  public byte[] seal(ByteBuffer plain, byte[] metadata) {
    long counter = nextCounter++;
    byte[] header = new Header(key.id, counter).toBytes();
    int bodyBytes = plain.remaining() + FrameKey.TAG_BYTES;
    byte[] sealed = Arrays.copyOf(header, header.length + bodyBytes);
    try {
      Cipher cipher = key.start(Cipher.ENCRYPT_MODE, counter);
      cipher.updateAAD(header);
      cipher.updateAAD(metadata);
      cipher.doFinal(plain.duplicate(), ByteBuffer.wrap(sealed, header.length, bodyBytes));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("AES-GCM failed", e);
    }
    return sealed;
  }
}
