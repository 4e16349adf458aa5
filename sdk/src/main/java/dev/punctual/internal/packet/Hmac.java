package dev.punctual.internal.packet;

import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** HMAC-SHA-256 under one key, cut to 128 bits. One thread at a time calls it. */
public final class Hmac {
  public static final int TAG_BYTES = 16;

  private static final String ALGORITHM = "HmacSHA256";

  private final Mac mac;

  public Hmac(byte[] key) {
    try {
      mac = Mac.getInstance(ALGORITHM);
      mac.init(new SecretKeySpec(key, ALGORITHM));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this platform has no " + ALGORITHM, e);
    }
  }

  /** The tag of a sequence of parts, each shorter than 256 bytes. */
  public byte[] tag(byte[]... parts) {
    for (byte[] part : parts) {
      mac.update((byte) part.length);
      mac.update(part);
    }
    return Arrays.copyOf(mac.doFinal(), TAG_BYTES);
  }
}
