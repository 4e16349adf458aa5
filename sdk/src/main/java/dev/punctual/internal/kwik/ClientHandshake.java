package dev.punctual.internal.kwik;

import dev.punctual.CloseReason.Kind;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.tls.HostNames;
import dev.punctual.internal.tls.ServerCheck;
import dev.punctual.internal.wire.TransportParameters;
import java.io.IOException;
import java.net.IDN;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tech.kwik.agent15.TlsProtocolException;
import tech.kwik.agent15.alert.IllegalParameterAlert;
import tech.kwik.agent15.alert.NoApplicationProtocolAlert;
import tech.kwik.agent15.alert.UnexpectedMessageAlert;
import tech.kwik.agent15.engine.TlsClientEngine;
import tech.kwik.agent15.engine.impl.TlsClientEngineImpl;
import tech.kwik.agent15.extension.ApplicationLayerProtocolNegotiationExtension;
import tech.kwik.agent15.extension.PreSharedKeyExtension;
import tech.kwik.agent15.handshake.EncryptedExtensions;
import tech.kwik.agent15.handshake.FinishedMessage;
import tech.kwik.agent15.handshake.HandshakeMessage;
import tech.kwik.agent15.handshake.ServerHello;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.impl.QuicClientConnectionImpl;
import tech.kwik.core.impl.Role;
import tech.kwik.core.impl.VersionHolder;
import tech.kwik.core.packet.ClientRolePacketParser;
import tech.kwik.core.packet.QuicPacket;
import tech.kwik.core.packet.RetryPacket;

/** The client's side of a handshake. */
public final class ClientHandshake extends Handshake {
  private static final int FIRST_ROUND_TRIP_GUESS_MILLIS = 100;
  private static final int LONG_HEADER_FIXED_BYTES = 7;

  private final QuicClientConnectionImpl client;
  private final TlsClientEngine clientTls;
  private final ServerCheck serverCheck;
  private final byte[] originalId;
  private final KeyExchange keyExchange;
  private boolean hasHandshakeKeys;
  private boolean helloRefused;

  private ClientHandshake(
      HandshakeSettings settings,
      QuicClientConnectionImpl connection,
      DatagramTap tap,
      ServerCheck serverCheck,
      KeyExchange keyExchange) {
    super(settings, connection, tap);
    this.serverCheck = serverCheck;
    this.keyExchange = keyExchange;
    client = connection;
    clientTls = (TlsClientEngine) tls;
    originalId = connection.getDestinationConnectionId();
    // After a Retry, kwik tells its own parser the new ID; that parser never sees a packet.
    kwik.prepareClient(
        connection,
        new ClientRolePacketParser(
            secrets, VersionHolder.with(VERSION), 0, originalId, null, null, SILENT));
    kwik.withoutThread(sender);
    sender.start(secrets);
    secrets.computeInitialKeys(originalId);
    addCryptoStream(Role.Client, EncryptionLevel.Initial);
    addCryptoStream(Role.Client, EncryptionLevel.Handshake);
  }

  /** Makes the key share and the ClientHello, which takes milliseconds. */
  public static ClientHandshake prepare(
      HandshakeSettings settings, String host, InetSocketAddress server, ServerCheck check)
      throws IOException {
    return prepare(settings, host, server, check, KeyExchange.P256);
  }

  /** The same, with a key share in the given group. */
  public static ClientHandshake prepare(
      HandshakeSettings settings,
      String host,
      InetSocketAddress server,
      ServerCheck check,
      KeyExchange keyExchange)
      throws IOException {
    return prepare(settings, host, server, check, keyExchange, UnaryOperator.identity());
  }

  /** The same, with other transport parameters than the options give. */
  public static ClientHandshake prepare(
      HandshakeSettings settings,
      String host,
      InetSocketAddress server,
      ServerCheck check,
      UnaryOperator<TransportParameters> editOffer)
      throws IOException {
    return prepare(settings, host, server, check, KeyExchange.P256, editOffer);
  }

  private static ClientHandshake prepare(
      HandshakeSettings settings,
      String host,
      InetSocketAddress server,
      ServerCheck check,
      KeyExchange keyExchange,
      UnaryOperator<TransportParameters> editOffer)
      throws IOException {
    DatagramTap tap = new DatagramTap();
    QuicClientConnectionImpl connection =
        (QuicClientConnectionImpl)
            QuicClientConnectionImpl.newBuilder()
                .host(server.getAddress().getHostAddress())
                .port(server.getPort())
                .applicationProtocol(settings.options.applicationProtocol())
                .connectionIdLength(PacketProtection.LOCAL_ID_BYTES)
                .initialRtt(FIRST_ROUND_TRIP_GUESS_MILLIS)
                .socketFactory(address -> tap)
                .logger(SILENT)
                .build();
    ClientHandshake handshake = new ClientHandshake(settings, connection, tap, check, keyExchange);
    handshake.writeHello(
        host, editOffer.apply(ParameterExtension.offer(settings.options, handshake.localId())));
    return handshake;
  }

  /** The group for a second handshake, if the server refused this one's and another may do. */
  public @Nullable KeyExchange keyExchangeToTryInstead() {
    boolean worthTrying = helloRefused && keyExchange == KeyExchange.P256;
    return worthTrying && KeyExchange.platformHasX25519() ? KeyExchange.X25519 : null;
  }

  private void writeHello(String host, TransportParameters offer) throws IOException {
    // RFC 6066 allows neither an address nor a final dot.
    boolean isAddress = HostNames.ipLiteral(host).isPresent() || host.matches("[0-9.]+");
    clientTls.setServerName(isAddress ? "unsent" : asciiName(host).replaceFirst("\\.$", ""));
    clientTls.setTrustManager(serverCheck);
    clientTls.setHostnameVerifier((name, certificate) -> true); // The server check covers names.
    clientTls.addSupportedCiphers(CIPHERS);
    clientTls.add(ParameterExtension.encode(kwik, offer));
    clientTls.add(
        new ApplicationLayerProtocolNegotiationExtension(settings.options.applicationProtocol()));
    clientTls.startHandshake(keyExchange.group, TlsClientEngineImpl.AVAILABLE_SIGNATURES);
    if (isAddress) {
      TlsExtensions.blankServerName(kwik.clientHello(client));
    }
    clientRandom = kwik.clientRandom(secrets);
  }

  private static String asciiName(String host) throws IOException {
    try {
      return IDN.toASCII(host, IDN.ALLOW_UNASSIGNED);
    } catch (IllegalArgumentException e) {
      throw new IOException("not a host name: " + host, e);
    }
  }

  @Override
  @Nullable QuicPacket packetFor(LongHeader header, ByteBuffer bytes, int datagramBytes)
      throws ConnectionEnded {
    if (!Arrays.equals(header.destinationId(), localId())) {
      return null;
    }
    return switch (header.type()) {
      case INITIAL -> CheckedPackets.initial(packetsSent());
      case HANDSHAKE -> CheckedPackets.handshake(packetsSent());
      case RETRY -> hasHeardPeer() ? null : new RetryPacket(VERSION);
      case VERSION_NEGOTIATION -> {
        if (!hasHeardPeer() && Arrays.equals(header.sourceId(), originalId)) {
          checkVersions(header, bytes);
        }
        yield null;
      }
      case ZERO_RTT, OTHER_VERSION -> null;
    };
  }

  /** A list that has our version is stale or forged, and changes nothing. */
  private static void checkVersions(LongHeader header, ByteBuffer packet) throws ConnectionEnded {
    packet.position(
        LONG_HEADER_FIXED_BYTES + header.destinationId().length + header.sourceId().length);
    while (packet.remaining() >= Integer.BYTES) {
      if (packet.getInt() == VERSION.getId()) {
        return;
      }
    }
    throw new ConnectionEnded(Kind.HANDSHAKE_FAILED, "the server does not speak QUIC version 1");
  }

  @Override
  void inspect(HandshakeMessage message) throws TlsProtocolException {
    if (message instanceof ServerHello hello) {
      // agent15 would take a key that it never offered, and then ask for no certificate.
      if (hello.getExtensions().stream().anyMatch(PreSharedKeyExtension.class::isInstance)) {
        throw new IllegalParameterAlert("the server chose a pre-shared key, but none was offered");
      }
      hasHandshakeKeys = true;
    } else if (message instanceof EncryptedExtensions extensions) {
      checkProtocol(extensions);
      negotiate(message, true);
    } else if (message instanceof FinishedMessage && !serverCheck.passed()) {
      throw new UnexpectedMessageAlert("the server showed no certificate");
    }
  }

  private void checkProtocol(EncryptedExtensions message) throws NoApplicationProtocolAlert {
    List<String> ours = List.of(settings.options.applicationProtocol());
    for (Object extension : message.getExtensions()) {
      if (extension instanceof ApplicationLayerProtocolNegotiationExtension chosen
          && chosen.getProtocols().equals(ours)) {
        return;
      }
    }
    throw new NoApplicationProtocolAlert(ours);
  }

  @Override
  void onProcessed(LongHeader header) {
    if (result == null && clientTls.handshakeFinished()) {
      complete();
    }
  }

  /** A server that has used up its amplification limit waits for any packet. */
  @Override
  void probeWithNothingToResend() {
    if (result == null) {
      sender.sendProbe(hasHandshakeKeys ? EncryptionLevel.Handshake : EncryptionLevel.Initial);
    }
  }

  /** TLS's alert does not say what the two ends lack, so this lists all that was offered. */
  @Override
  Ending explainReceived(CloseFrame received) {
    helloRefused = !hasHandshakeKeys && received.isNothingInCommon();
    Ending ending = received.received();
    if (!helloRefused) {
      return ending;
    }
    String groups = keyExchange == KeyExchange.P256 ? "P-256 only" : "P-256 or X25519";
    return new Ending(
        Kind.HANDSHAKE_FAILED,
        "the server takes none of this client's key exchanges ("
            + groups
            + "), ciphers (AES-GCM) or signatures (ECDSA, RSA-PSS): "
            + ending.message());
  }

  @Override
  Ending explain(CloseFrame sent) {
    return serverCheck
        .rejection()
        .map(cause -> new Ending(Kind.CERTIFICATE_REJECTED, cause))
        .orElseGet(sent::sent);
  }
}
