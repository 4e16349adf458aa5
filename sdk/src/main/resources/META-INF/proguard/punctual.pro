# The members that dev.punctual.internal.kwik.KwikInternals reaches by reflection.
-keep class tech.kwik.core.impl.QuicConnectionImpl {
  *** connectionSecrets;
  *** cryptoStreams;
  *** scheduler;
  *** lastConnectionCloseFrameSent;
  *** getSender();
  *** getTlsEngine();
  void immediateCloseWithError(long, java.lang.String);
}
-keep class tech.kwik.core.impl.QuicClientConnectionImpl {
  *** transportParams;
  *** parser;
  *** originalClientHello;
}
-keep class tech.kwik.core.impl.IdleTimer {
  *** timer;
}
-keep class tech.kwik.core.crypto.ConnectionSecrets {
  *** clientRandom;
}
-keep class tech.kwik.core.crypto.CryptoStream {
  *** tlsMessageParser;
}
-keep class tech.kwik.core.send.SenderImpl {
  *** senderThread;
  *** sendRequestQueue;
  *** recoveryManager;
  void sendIfAny();
}
-keep class tech.kwik.core.recovery.RecoveryManager {
  *** scheduler;
  *** getFramesToRetransmit(...);
}
-keep class tech.kwik.core.tls.QuicTransportParametersExtension {
  *** data;
}
-keep class tech.kwik.core.server.impl.ApplicationProtocolRegistry {
  void registerApplicationProtocol(...);
}
-keep class tech.kwik.agent15.engine.impl.TlsServerEngineImpl {
  *** serverCertificateChain;
  *** certificatePrivateKey;
  *** preferredSignatureSchemes;
}
-keep class tech.kwik.agent15.engine.TlsServerEngineFactory {
  <init>(java.util.List, java.security.PrivateKey, java.lang.String);
}

# agent15 tells extensions apart by their exact class, so R8 must not merge them.
-keep,allowshrinking,allowobfuscation class * extends tech.kwik.agent15.extension.Extension

# The Disruptor finds this field by name.
-keep class com.lmax.disruptor.Sequence
-keep class com.lmax.disruptor.Value {
  long value;
}

# Not on Android, and only in code that Punctual never runs.
-dontwarn java.lang.management.**
-dontwarn javax.crypto.spec.ChaCha20ParameterSpec

# On Android, but not in the stubs that apps are built against. The Disruptor uses it.
-dontwarn sun.misc.Unsafe

# Annotations that only compilers read, left off the class path.
-dontwarn org.jetbrains.annotations.**
-dontwarn org.jspecify.annotations.**
