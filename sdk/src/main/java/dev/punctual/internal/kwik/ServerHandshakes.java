package dev.punctual.internal.kwik;

import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.tls.Credentials;
import dev.punctual.internal.wire.Http3Terms;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tech.kwik.agent15.engine.TlsServerEngineFactory;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.crypto.ConnectionSecrets;
import tech.kwik.core.crypto.MissingKeysException;
import tech.kwik.core.frame.ConnectionCloseFrame;
import tech.kwik.core.impl.Role;
import tech.kwik.core.impl.VersionHolder;
import tech.kwik.core.packet.InitialPacket;
import tech.kwik.core.packet.RetryPacket;
import tech.kwik.core.packet.VersionNegotiationPacket;
import tech.kwik.core.server.ApplicationProtocolConnection;
import tech.kwik.core.server.ApplicationProtocolConnectionFactory;
import tech.kwik.core.server.ServerConnectionConfig;
import tech.kwik.core.server.ServerConnectionRegistry;
import tech.kwik.core.server.impl.ApplicationProtocolRegistry;
import tech.kwik.core.server.impl.ServerConnectionImpl;
import tech.kwik.core.server.impl.ServerConnectionProxy;

/** A server's answers to a client's first packet: a handshake, or one that keeps no state. */
public final class ServerHandshakes {
  /** kwik's further connection IDs are never sent, so nothing is routed by them. */
  private static final class NoRoutes implements ServerConnectionRegistry {
    @Override
    public void registerConnection(ServerConnectionProxy connection, byte[] id) {}

    @Override
    public void deregisterConnection(ServerConnectionProxy connection, byte[] id) {}

    @Override
    public void registerAdditionalConnectionId(byte[] currentId, byte[] newId) {}

    @Override
    public void deregisterConnectionId(byte[] id) {}

    @Override
    public Stream<ServerConnectionProxy> getAllConnections() {
      return Stream.empty();
    }
  }

  private final HandshakeSettings settings;
  private final UnaryOperator<byte[]> resetTokenOf;
  private volatile TlsServerEngineFactory tlsEngines;
  private volatile @Nullable TlsServerEngineFactory browserTlsEngines;
  private final ApplicationProtocolRegistry protocols = new ApplicationProtocolRegistry();
  private final ServerConnectionConfig config =
      ServerConnectionConfig.builder()
          .connectionIdLength(PacketProtection.LOCAL_ID_BYTES)
          .retryRequired(false)
          .build();

  /** Prepares for a server whose connection IDs have the given stateless reset tokens. */
  public ServerHandshakes(
      HandshakeSettings settings, Credentials credentials, UnaryOperator<byte[]> resetTokenOf) {
    this.settings = settings;
    this.resetTokenOf = resetTokenOf;
    tlsEngines = tlsEnginesFor(settings, credentials);
    ApplicationProtocolConnectionFactory unused =
        (protocol, connection) -> new ApplicationProtocolConnection() {};
    settings.kwik.register(protocols, settings.options.applicationProtocol(), unused);
    if (settings.offersHttp3) {
      settings.kwik.register(protocols, Http3Terms.ALPN, unused);
    }
  }

  /** Presents these, from now on, to clients that choose HTTP/3. Any thread may call this. */
  public void setBrowserCredentials(Credentials credentials) {
    browserTlsEngines = tlsEnginesFor(settings, credentials);
  }

  /** Presents these in every handshake that starts from now on. Any thread may call this. */
  public void setCredentials(Credentials credentials) {
    tlsEngines = tlsEnginesFor(settings, credentials);
  }

  private static TlsServerEngineFactory tlsEnginesFor(
      HandshakeSettings settings, Credentials credentials) {
    TlsServerEngineFactory engines =
        settings.kwik.newTlsFactory(
            credentials.chain(), credentials.privateKey(), credentials.ecCurve());
    engines.dispose(); // Ends the thread of its session cache, which is never used.
    return engines;
  }

  /**
   * Makes the handshake for a client's Initial packet.
   *
   * @param idBeforeRetry the ID that the client first chose, if it has answered a Retry since
   * @param steer may change the connection ID that this end chose, before anything has used it
   */
  public ServerHandshake accept(
      LongHeader initial,
      InetSocketAddress client,
      byte @Nullable [] idBeforeRetry,
      Consumer<byte[]> steer)
      throws SocketException {
    DatagramTap tap = new DatagramTap();
    CheckedCryptoStream initialStream =
        new CheckedCryptoStream(settings.kwik, Role.Server, EncryptionLevel.Initial, null, null);
    ServerConnectionImpl connection =
        new ServerConnectionImpl(
            Handshake.VERSION,
            tap,
            client,
            initial.sourceId(),
            initial.destinationId(),
            initialStream,
            tlsEngines,
            config,
            protocols,
            new NoRoutes(),
            closed -> {},
            Handshake.SILENT);
    steer.accept(connection.getSourceConnectionId()); // kwik hands out its one copy.
    ServerHandshake handshake =
        new ServerHandshake(
            settings, connection, tap, idBeforeRetry, resetTokenOf, browserTlsEngines);
    initialStream.inspectWith(handshake::inspect);
    return handshake;
  }

  /** The packet that asks the client to come again with {@code token}, to {@code newId}. */
  public static ByteBuffer retry(LongHeader initial, byte[] newId, byte[] token) {
    return ByteBuffer.wrap(
        new RetryPacket(
                Handshake.VERSION, newId, initial.sourceId(), initial.destinationId(), token)
            .generatePacketBytes(null));
  }

  /** The packet that tells a client of another QUIC version which one to use. */
  public static ByteBuffer versionNegotiation(LongHeader header) {
    return ByteBuffer.wrap(
        new VersionNegotiationPacket(Handshake.VERSION, header.destinationId(), header.sourceId())
            .generatePacketBytes(null));
  }

  /** The packet that turns the client away. */
  public static ByteBuffer refusal(LongHeader initial, CloseFrame why) {
    ConnectionSecrets secrets =
        new ConnectionSecrets(
            VersionHolder.with(Handshake.VERSION), Role.Server, null, Handshake.SILENT);
    secrets.computeInitialKeys(initial.destinationId());
    InitialPacket packet =
        new InitialPacket(
            Handshake.VERSION,
            initial.destinationId(),
            initial.sourceId(),
            null,
            new ConnectionCloseFrame(Handshake.VERSION, why.code(), why.reason()));
    packet.setPacketNumber(0);
    try {
      return ByteBuffer.wrap(
          packet.generatePacketBytes(secrets.getOwnAead(EncryptionLevel.Initial)));
    } catch (MissingKeysException e) {
      throw new IllegalStateException("the Initial keys were just computed", e);
    }
  }
}
