package dev.punctual.internal.packet;

import java.security.GeneralSecurityException;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;

/** AES-GCM and header protection for one direction, with ciphers and arrays that are reused. */
final class PacketCipher {
  static final int TAG_BYTES = 16;
  static final int SAMPLE_BYTES = 16;
  private static final int NONCE_BYTES = 12;

  private final Cipher payloadCipher;
  private final Cipher headerCipher;
  private final Nonce nonce = new Nonce();
  private final byte[] mask = new byte[SAMPLE_BYTES];

  @SuppressWarnings("InsecureCryptoUsage") // RFC 9001 defines the mask as one block of AES-ECB.
  PacketCipher(TrafficKeys keys) {
    try {
      payloadCipher = Ciphers.aesGcm();
      headerCipher = Cipher.getInstance("AES/ECB/NoPadding");
      headerCipher.init(Cipher.ENCRYPT_MODE, keys.headerKey());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this platform has no AES-GCM", e);
    }
  }

  /** The mask for a sample; valid until the next call. */
  byte[] mask(byte[] packet, int sampleStart) {
    try {
      headerCipher.update(packet, sampleStart, SAMPLE_BYTES, mask, 0);
      return mask;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("header protection failed", e);
    }
  }

  /** Encrypts the bytes from {@code headerBytes} to {@code end} in place, and appends the tag. */
  void seal(
      TrafficKeys keys, int pathId, long packetNumber, byte[] packet, int headerBytes, int end) {
    try {
      start(Cipher.ENCRYPT_MODE, keys, pathId, packetNumber, packet, headerBytes);
      payloadCipher.doFinal(packet, headerBytes, end - headerBytes, packet, headerBytes);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("sealing a packet failed", e);
    }
  }

  /**
   * Decrypts into another array, since the JDK would allocate one to decrypt in place. Returns the
   * size of the frames, or -1 if the packet is not authentic.
   */
  int open(
      TrafficKeys keys,
      int pathId,
      long packetNumber,
      byte[] packet,
      int headerBytes,
      int end,
      byte[] frames) {
    try {
      start(Cipher.DECRYPT_MODE, keys, pathId, packetNumber, packet, headerBytes);
      return payloadCipher.doFinal(packet, headerBytes, end - headerBytes, frames, 0);
    } catch (BadPaddingException forgedOrDamaged) {
      return -1;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("opening a packet failed", e);
    }
  }

  private void start(
      int mode, TrafficKeys keys, int pathId, long packetNumber, byte[] packet, int headerBytes)
      throws GeneralSecurityException {
    nonce.set(keys.iv(), pathId, packetNumber);
    payloadCipher.init(mode, keys.key(), nonce);
    payloadCipher.updateAAD(packet, 0, headerBytes);
  }

  /** Saves making a parameter object, and its copy of the nonce, for each packet. */
  private static final class Nonce extends GCMParameterSpec {
    private final byte[] bytes = new byte[NONCE_BYTES];

    Nonce() {
      super(8 * TAG_BYTES, new byte[NONCE_BYTES]);
    }

    void set(byte[] iv, int pathId, long packetNumber) {
      System.arraycopy(iv, 0, bytes, 0, NONCE_BYTES);
      for (int i = 0; i < Integer.BYTES; i++) {
        bytes[Integer.BYTES - 1 - i] ^= (byte) (pathId >>> (8 * i));
      }
      for (int i = 0; i < Long.BYTES; i++) {
        bytes[NONCE_BYTES - 1 - i] ^= (byte) (packetNumber >>> (8 * i));
      }
    }

    @Override
    public byte[] getIV() {
      return bytes.clone(); // The cipher keeps it, to refuse the same nonce twice.
    }
  }
}
