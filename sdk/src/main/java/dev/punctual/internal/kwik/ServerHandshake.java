package dev.punctual.internal.kwik;

import static dev.punctual.internal.kwik.ParameterExtension.ORIGINAL_DESTINATION_CONNECTION_ID;
import static dev.punctual.internal.kwik.ParameterExtension.RETRY_SOURCE_CONNECTION_ID;
import static dev.punctual.internal.kwik.ParameterExtension.STATELESS_RESET_TOKEN;

import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.wire.Http3Terms;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import tech.kwik.agent15.NewSessionTicket;
import tech.kwik.agent15.TlsProtocolException;
import tech.kwik.agent15.alert.HandshakeFailureAlert;
import tech.kwik.agent15.engine.TlsServerEngine;
import tech.kwik.agent15.engine.TlsServerEngineFactory;
import tech.kwik.agent15.engine.TlsStatusEventHandler;
import tech.kwik.agent15.extension.ApplicationLayerProtocolNegotiationExtension;
import tech.kwik.agent15.extension.Extension;
import tech.kwik.agent15.extension.PreSharedKeyExtension;
import tech.kwik.agent15.extension.PskKeyExchangeModesExtension;
import tech.kwik.agent15.handshake.ClientHello;
import tech.kwik.agent15.handshake.HandshakeMessage;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.impl.Role;
import tech.kwik.core.packet.QuicPacket;
import tech.kwik.core.server.impl.ServerConnectionImpl;
import tech.kwik.core.tls.QuicTransportParametersExtension;

/** The server's side of a handshake. */
public final class ServerHandshake extends Handshake {
  private static final int AMPLIFICATION_FACTOR = 3;

  private final ServerConnectionImpl server;
  private final TlsServerEngine serverTls;
  private final TransportParameters offer;
  private final @Nullable TlsServerEngineFactory browserTlsEngines;
  private boolean addressValidated;
  private long receivedBytes;
  private boolean greeted;
  private boolean finished;

  ServerHandshake(
      HandshakeSettings settings,
      ServerConnectionImpl connection,
      DatagramTap tap,
      byte @Nullable [] idBeforeRetry,
      UnaryOperator<byte[]> resetTokenOf,
      @Nullable TlsServerEngineFactory browserTlsEngines) {
    super(settings, connection, tap);
    this.browserTlsEngines = browserTlsEngines;
    server = connection;
    serverTls = (TlsServerEngine) tls;
    serverTls.setStatusHandler(new TlsEvents());
    addCryptoStream(Role.Server, EncryptionLevel.Handshake);

    byte[] clientsChoice = connection.getOriginalDestinationConnectionId();
    offer =
        ParameterExtension.offer(settings.options, localId())
            .putBytes(STATELESS_RESET_TOKEN, resetTokenOf.apply(localId()))
            .putBytes(ORIGINAL_DESTINATION_CONNECTION_ID, clientsChoice);
    if (idBeforeRetry != null) {
      offer
          .putBytes(ORIGINAL_DESTINATION_CONNECTION_ID, idBeforeRetry)
          .putBytes(RETRY_SOURCE_CONNECTION_ID, clientsChoice);
      addressValidated = true;
      sender.unsetAntiAmplificationLimit();
    }
  }

  /** Whether the ClientHello is answered, after which no packet costs much to process. */
  public boolean hasGreeted() {
    return greeted;
  }

  @Override
  void onDatagram(int sizeBytes) {
    if (!addressValidated) {
      receivedBytes += sizeBytes;
      sender.setAntiAmplificationLimit(
          (int) Math.min(Integer.MAX_VALUE, AMPLIFICATION_FACTOR * receivedBytes));
    }
  }

  @Override
  @Nullable QuicPacket packetFor(LongHeader header, ByteBuffer bytes, int datagramBytes) {
    boolean toOurId = Arrays.equals(header.destinationId(), localId());
    if (header.type() == LongHeader.Type.HANDSHAKE && toOurId) {
      return CheckedPackets.handshake(packetsSent());
    }
    boolean acceptable =
        header.type() == LongHeader.Type.INITIAL
            && datagramBytes >= LongHeader.MIN_FULL_DATAGRAM_BYTES
            && (toOurId
                || Arrays.equals(
                    header.destinationId(), server.getOriginalDestinationConnectionId()));
    return acceptable ? CheckedPackets.initial(packetsSent()) : null;
  }

  /** Hides from kwik what it would agree to: ChaCha20, resumption, tickets and QUIC version 2. */
  @Override
  void inspect(HandshakeMessage message) throws TlsProtocolException {
    if (message instanceof ClientHello hello) {
      greeted = true;
      clientRandom = hello.getClientRandom();
      hello.getCipherSuites().retainAll(CIPHERS);
      if (hello.getCipherSuites().isEmpty()) {
        throw new HandshakeFailureAlert("no cipher in common: this server takes only " + CIPHERS);
      }
      hello.getExtensions().removeIf(PreSharedKeyExtension.class::isInstance);
      hello.getExtensions().removeIf(PskKeyExchangeModesExtension.class::isInstance);
      for (Extension extension : hello.getExtensions()) {
        if (extension instanceof QuicTransportParametersExtension parameters) {
          parameters.getTransportParameters().setVersionInformation(null);
        }
      }
      http3 = choosesHttp3(hello);
      if (http3) {
        Http3Terms.amend(offer);
        if (browserTlsEngines != null) {
          kwik.useIdentityOf(browserTlsEngines, serverTls);
        }
      }
      negotiate(hello, false);
    }
  }

  /** As kwik will choose: by the first such extension, and the server's own protocol first. */
  private boolean choosesHttp3(ClientHello hello) {
    for (Extension extension : hello.getExtensions()) {
      if (extension instanceof ApplicationLayerProtocolNegotiationExtension offered) {
        return settings.offersHttp3
            && offered.getProtocols().contains(Http3Terms.ALPN)
            && !offered.getProtocols().contains(settings.options.applicationProtocol());
      }
    }
    return false;
  }

  @Override
  void onProcessed(LongHeader header) {
    addressValidated |= header.type() == LongHeader.Type.HANDSHAKE;
    if (finished && result == null) {
      complete();
    }
  }

  private final class TlsEvents implements TlsStatusEventHandler {
    @Override
    public void extensionsReceived(List<Extension> extensions) throws TlsProtocolException {
      server.extensionsReceived(extensions);
      serverTls.getServerExtensions().removeIf(QuicTransportParametersExtension.class::isInstance);
      serverTls.addServerExtensions(ParameterExtension.encode(kwik, offer));
    }

    @Override
    public void handshakeSecretsKnown() {
      server.handshakeSecretsKnown();
    }

    @Override
    public void handshakeFinished() {
      server.handshakeFinished();
      finished = true;
    }

    @Override
    public void earlySecretsKnown() {}

    @Override
    public void newSessionTicketReceived(NewSessionTicket ticket) {}

    @Override
    public boolean isEarlyDataAccepted() {
      return false;
    }
  }
}
