package dev.punctual.internal.packet;

import java.security.GeneralSecurityException;
import java.security.Provider;
import javax.crypto.Cipher;
import javax.crypto.CipherSpi;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * AES-GCM ciphers for many {@code init} calls. Android's {@code Cipher.init} searches the providers
 * and makes a new implementation every time, even if the provider was named. Only a cipher that was
 * handed its implementation is spared that.
 */
public final class Ciphers {
  private static final String AES_GCM = "AES/GCM/NoPadding";
  private static final int KEY_BYTES = 16;
  private static final int TAG_BITS = 128;
  private static final int NONCE_BYTES = 12;

  private static volatile @Nullable Provider chosen;
  private static volatile boolean platformRefusesBound;

  private Ciphers() {}

  /** A cipher that never looks its provider up again. Its keys must be plain AES keys. */
  public static Cipher aesGcm() throws GeneralSecurityException {
    Provider provider = provider();
    Provider.Service service = platformRefusesBound ? null : provider.getService("Cipher", AES_GCM);
    if (service != null) {
      try {
        return new Bound((CipherSpi) service.newInstance(null), provider);
      } catch (RuntimeException unsigned) {
        // The JDK keeps that constructor for signed providers, but chooses only once anyway.
        platformRefusesBound = true;
      }
    }
    return Cipher.getInstance(AES_GCM, provider);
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

  private static final class Bound extends Cipher {
    Bound(CipherSpi implementation, Provider provider) {
      super(implementation, provider, AES_GCM);
    }
  }
}
