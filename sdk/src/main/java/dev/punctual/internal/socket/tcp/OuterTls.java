package dev.punctual.internal.socket.tcp;

import dev.punctual.internal.tls.Credentials;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * The TLS around a tunnel, which is there because firewalls and reverse proxies ask for it. It
 * guards nothing: QUIC's own handshake inside it checks the server and protects every packet, as it
 * does over UDP. So whoever ends it, such as an office's proxy, may show any certificate.
 */
final class OuterTls {
  /** The first byte of a TLS handshake, with which no HTTP request starts. */
  static final byte HANDSHAKE_RECORD = 22;

  private static final int MAX_REMEMBERED_SESSIONS = 64;

  private OuterTls() {}

  static SSLContext ofClient() {
    return context(new KeyManager[0]);
  }

  static SSLContext ofServer(Credentials credentials) {
    char[] password = "in memory".toCharArray();
    try {
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(credentials.toKeyStore("server", password), password);
      return context(keys.getKeyManagers());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the platform's TLS does not take the identity", e);
    }
  }

  private static SSLContext context(KeyManager[] keys) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys, new TrustManager[] {new LeftToQuic()}, null);
      context.getClientSessionContext().setSessionCacheSize(MAX_REMEMBERED_SESSIONS);
      context.getServerSessionContext().setSessionCacheSize(MAX_REMEMBERED_SESSIONS);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("the platform has no TLS", e);
    }
  }

  private static final class LeftToQuic implements X509TrustManager {
    @Override
    public void checkServerTrusted(X509Certificate[] chain, String keyExchange)
        throws CertificateException {
      if (chain.length == 0) {
        throw new CertificateException("the peer has no certificate");
      }
    }

    @Override
    public void checkClientTrusted(X509Certificate[] chain, String keyExchange)
        throws CertificateException {
      throw new CertificateException("no client is asked for a certificate");
    }

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}
