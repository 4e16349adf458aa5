package dev.punctual.internal.packet;

import java.security.GeneralSecurityException;
import java.security.Provider;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * AES-GCM ciphers for many {@code init} calls. Unless a cipher's provider was named, Android's
 * {@code Cipher.init} searches all the providers every time.
 *
 * <p>It still makes a new implementation each time. Handing one to {@code Cipher}'s protected
 * constructor is no cure: Android never initialises an implementation that came that way.
 */
public final class Ciphers {
  private static final String AES_GCM = "AES/GCM/NoPadding";
  private static final int KEY_BYTES = 16;
  private static final int TAG_BITS = 128;
  private static final int NONCE_BYTES = 12;

  private static volatile @Nullable Provider chosen;

  private Ciphers() {}

  /** A cipher whose provider is named. Its keys must be plain AES keys. */
  public static Cipher aesGcm() throws GeneralSecurityException {
    return Cipher.getInstance(AES_GCM, provider());
  }

  /** The provider is settled only once a cipher has seen a key. */
  private static Provider provider() throws GeneralSecurityException {
    Provider provider = chosen;
    if (provider == null) {
      Cipher trial = Cipher.getInstance(AES_GCM);
      trial.init(
          Cipher.DECRYPT_MODE,
          new SecretKeySpec(new byte[KEY_BYTES], "AES"),
          new GCMParameterSpec(TAG_BITS, new byte[NONCE_BYTES]));
      provider = trial.getProvider();
      chosen = provider;
    }
    return provider;
  }
}
