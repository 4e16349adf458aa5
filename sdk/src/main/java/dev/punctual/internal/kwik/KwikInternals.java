package dev.punctual.internal.kwik;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;
import tech.kwik.agent15.engine.TlsEngine;
import tech.kwik.agent15.engine.TlsMessageParser;
import tech.kwik.agent15.engine.TlsServerEngine;
import tech.kwik.agent15.engine.TlsServerEngineFactory;
import tech.kwik.agent15.engine.impl.TlsServerEngineImpl;
import tech.kwik.agent15.env.PlatformMapping;
import tech.kwik.agent15.handshake.ClientHello;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.common.PnSpace;
import tech.kwik.core.crypto.ConnectionSecrets;
import tech.kwik.core.crypto.CryptoStream;
import tech.kwik.core.frame.ConnectionCloseFrame;
import tech.kwik.core.frame.QuicFrame;
import tech.kwik.core.impl.IdleTimer;
import tech.kwik.core.impl.QuicClientConnectionImpl;
import tech.kwik.core.impl.QuicConnectionImpl;
import tech.kwik.core.impl.TransportParameters;
import tech.kwik.core.packet.PacketParser;
import tech.kwik.core.recovery.RecoveryManager;
import tech.kwik.core.send.SendRequestQueue;
import tech.kwik.core.send.SenderImpl;
import tech.kwik.core.server.ApplicationProtocolConnectionFactory;
import tech.kwik.core.server.impl.ApplicationProtocolRegistry;
import tech.kwik.core.tls.QuicTransportParametersExtension;

/**
 * All reflection into kwik and agent15. Every member is resolved once, when the first client or
 * server starts. {@code META-INF/proguard/punctual.pro} keeps the same members from R8.
 */
final class KwikInternals {
  private static @Nullable KwikInternals instance;

  private final Field secrets = field(QuicConnectionImpl.class, "connectionSecrets");
  private final Field cryptoStreams = field(QuicConnectionImpl.class, "cryptoStreams");
  private final Field closeScheduler = field(QuicConnectionImpl.class, "scheduler");
  private final Field closeSent = field(QuicConnectionImpl.class, "lastConnectionCloseFrameSent");
  private final Method getSender = method(QuicConnectionImpl.class, "getSender");
  private final Method getTlsEngine = method(QuicConnectionImpl.class, "getTlsEngine");
  private final Method closeWithError =
      method(QuicConnectionImpl.class, "immediateCloseWithError", long.class, String.class);
  private final Field clientParameters = field(QuicClientConnectionImpl.class, "transportParams");
  private final Field clientParser = field(QuicClientConnectionImpl.class, "parser");
  private final Field clientHello = field(QuicClientConnectionImpl.class, "originalClientHello");
  private final Field clientRandom = field(ConnectionSecrets.class, "clientRandom");
  private final Field idleScheduler = field(IdleTimer.class, "timer");
  private final Field senderThread = field(SenderImpl.class, "senderThread");
  private final Field requestQueues = field(SenderImpl.class, "sendRequestQueue");
  private final Field recovery = field(SenderImpl.class, "recoveryManager");
  private final Method sendIfAny = method(SenderImpl.class, "sendIfAny");
  private final Field recoveryScheduler = field(RecoveryManager.class, "scheduler");
  private final Method framesToResend =
      method(RecoveryManager.class, "getFramesToRetransmit", PnSpace.class);
  private final Field messageParser = field(CryptoStream.class, "tlsMessageParser");
  private final Field parameterBytes = field(QuicTransportParametersExtension.class, "data");
  private final List<Field> identity =
      List.of(
          field(TlsServerEngineImpl.class, "serverCertificateChain"),
          field(TlsServerEngineImpl.class, "certificatePrivateKey"),
          field(TlsServerEngineImpl.class, "preferredSignatureSchemes"));
  private final Method registerProtocol =
      method(
          ApplicationProtocolRegistry.class,
          "registerApplicationProtocol",
          String.class,
          ApplicationProtocolConnectionFactory.class);
  private final Constructor<TlsServerEngineFactory> newTlsFactory =
      accessible(
          TlsServerEngineFactory.class.getDeclaredConstructor(
              List.class, PrivateKey.class, String.class));

  private final ScheduledExecutorService neverRuns =
      new ScheduledThreadPoolExecutor(0, new ThreadPoolExecutor.DiscardPolicy());
  private final Thread neverStarts =
      new Thread("unused") {
        @Override
        @SuppressWarnings("UnsynchronizedOverridesSynchronized")
        public void start() {}
      };

  private KwikInternals() throws ReflectiveOperationException {
    neverRuns.shutdown();
    if (System.getProperty("java.vendor", "").contains("Android")) {
      PlatformMapping.usePlatformMapping(PlatformMapping.Platform.Android);
    }
  }

  static synchronized KwikInternals get() {
    if (instance == null) {
      try {
        instance = new KwikInternals();
      } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
        throw new IllegalStateException(
            "Punctual needs kwik 0.10.8 with agent15 3.1, open to reflection and not renamed: " + e,
            e);
      }
    }
    return instance;
  }

  /** Keeps {@code SenderImpl.start} from starting a thread. */
  void withoutThread(SenderImpl sender) {
    write(senderThread, sender, neverStarts);
  }

  /** Keeps kwik's timers from starting threads. Its probe timer would also sleep on the loop. */
  void withoutTimers(QuicConnectionImpl connection) {
    write(closeScheduler, connection, neverRuns);
    write(idleScheduler, connection.getIdleTimer(), neverRuns);
    write(recoveryScheduler, read(recovery, sender(connection)), neverRuns);
  }

  SenderImpl sender(QuicConnectionImpl connection) {
    return (SenderImpl) call(getSender, connection);
  }

  TlsEngine tlsEngine(QuicConnectionImpl connection) {
    return (TlsEngine) call(getTlsEngine, connection);
  }

  ConnectionSecrets secrets(QuicConnectionImpl connection) {
    return (ConnectionSecrets) read(secrets, connection);
  }

  ClientHello clientHello(QuicClientConnectionImpl client) {
    return (ClientHello) read(clientHello, client);
  }

  byte[] clientRandom(ConnectionSecrets secrets) {
    return (byte[]) read(clientRandom, secrets);
  }

  @SuppressWarnings({"unchecked", "EnumOrdinal"}) // kwik indexes its list by ordinal.
  void setCryptoStream(QuicConnectionImpl connection, CryptoStream stream) {
    List<@Nullable CryptoStream> streams =
        (List<@Nullable CryptoStream>) read(cryptoStreams, connection);
    int index = stream.getEncryptionLevel().ordinal();
    while (streams.size() <= index) {
      streams.add(null);
    }
    streams.set(index, stream);
  }

  TlsMessageParser messageParser(CryptoStream stream) {
    return (TlsMessageParser) read(messageParser, stream);
  }

  void setMessageParser(CryptoStream stream, TlsMessageParser parser) {
    write(messageParser, stream, parser);
  }

  /** Sets what {@code connect} and its receiver thread would. */
  void prepareClient(QuicClientConnectionImpl client, PacketParser parser) {
    write(clientParameters, client, new TransportParameters());
    write(clientParser, client, parser);
  }

  /** agent15 matches a server's extensions to the client's by exact class, so no subclass does. */
  void setBytes(QuicTransportParametersExtension extension, byte[] bytes) {
    write(parameterBytes, extension, bytes);
  }

  /** Sends what is queued for Initial and Handshake packets, and drops what is for 1-RTT ones. */
  @SuppressWarnings("EnumOrdinal")
  void sendHandshakePackets(SenderImpl sender) {
    ((SendRequestQueue[]) read(requestQueues, sender))[EncryptionLevel.App.ordinal()].clear();
    call(sendIfAny, sender);
  }

  /** The frames of the oldest packet that is not yet acknowledged. */
  @SuppressWarnings("unchecked")
  List<QuicFrame> framesToResend(SenderImpl sender, PnSpace space) {
    return (List<QuicFrame>) call(framesToResend, read(recovery, sender), space);
  }

  void close(QuicConnectionImpl connection, long errorCode, String reason) {
    call(closeWithError, connection, errorCode, reason);
  }

  @Nullable ConnectionCloseFrame closeFrameSent(QuicConnectionImpl connection) {
    return (ConnectionCloseFrame) read(closeSent, connection);
  }

  void register(
      ApplicationProtocolRegistry registry, String name, ApplicationProtocolConnectionFactory use) {
    call(registerProtocol, registry, name, use);
  }

  /** The public constructors want a key store, and a password to derive keys from. */
  TlsServerEngineFactory newTlsFactory(
      List<X509Certificate> chain, PrivateKey key, @Nullable String ecCurve) {
    try {
      return newTlsFactory.newInstance(chain, key, ecCurve);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  /** kwik makes a connection's TLS engine before the ClientHello has named a protocol. */
  void useIdentityOf(TlsServerEngineFactory other, TlsServerEngine engine) {
    TlsServerEngine donor = other.createServerEngine(null, null);
    for (Field part : identity) {
      write(part, engine, read(part, donor));
    }
  }

  private static Field field(Class<?> owner, String name) throws NoSuchFieldException {
    return accessible(owner.getDeclaredField(name));
  }

  private static Method method(Class<?> owner, String name, Class<?>... parameters)
      throws NoSuchMethodException {
    return accessible(owner.getDeclaredMethod(name, parameters));
  }

  private static <T extends AccessibleObject> T accessible(T member) {
    member.setAccessible(true);
    return member;
  }

  private static Object read(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw failure(e);
    }
  }

  private static void write(Field field, Object owner, Object value) {
    try {
      field.set(owner, value);
    } catch (IllegalAccessException e) {
      throw failure(e);
    }
  }

  private static Object call(Method method, Object owner, Object... arguments) {
    try {
      return method.invoke(owner, arguments);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  private static IllegalStateException failure(ReflectiveOperationException e) {
    Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
    return new IllegalStateException("kwik failed: " + cause, cause);
  }
}
