package dev.punctual.internal.kwik;

import static dev.punctual.internal.kwik.TlsExtensions.HEADER_BYTES;

import dev.punctual.ConnectionOptions;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import tech.kwik.agent15.alert.MissingExtensionAlert;
import tech.kwik.agent15.handshake.HandshakeMessage;
import tech.kwik.core.tls.QuicTransportParametersExtension;

/** The TLS extension of transport parameters, as raw bytes: kwik drops those it does not know. */
final class ParameterExtension {
  static final long ORIGINAL_DESTINATION_CONNECTION_ID = 0x00;
  static final long STATELESS_RESET_TOKEN = 0x02;
  static final long DISABLE_ACTIVE_MIGRATION = 0x0c;
  static final long PREFERRED_ADDRESS = 0x0d;
  static final long ACTIVE_CONNECTION_ID_LIMIT = 0x0e;
  static final long INITIAL_SOURCE_CONNECTION_ID = 0x0f;
  static final long RETRY_SOURCE_CONNECTION_ID = 0x10;

  private static final short TYPE = QuicTransportParametersExtension.CODEPOINT_V1;

  private ParameterExtension() {}

  /** The parameters that both roles send. */
  static TransportParameters offer(ConnectionOptions options, byte[] localId) {
    return Negotiation.offer(options)
        .put(ACTIVE_CONNECTION_ID_LIMIT, Established.MAX_PEER_IDS)
        .putBytes(INITIAL_SOURCE_CONNECTION_ID, localId);
  }

  static QuicTransportParametersExtension encode(KwikInternals kwik, TransportParameters offer) {
    byte[] body = offer.encode();
    ByteBuffer bytes = ByteBuffer.allocate(HEADER_BYTES + body.length);
    bytes.putShort(TYPE).putShort((short) body.length).put(body);
    QuicTransportParametersExtension extension =
        new QuicTransportParametersExtension(Handshake.VERSION);
    kwik.setBytes(extension, bytes.array());
    return extension;
  }

  /** Finds the parameters in a ClientHello or EncryptedExtensions that agent15 has parsed. */
  static TransportParameters findIn(HandshakeMessage message)
      throws ProtocolViolation, MissingExtensionAlert {
    ByteBuffer extension = TlsExtensions.find(message, TYPE);
    if (extension == null) {
      throw new MissingExtensionAlert("the peer sent no transport parameters");
    }
    return TransportParameters.decode(extension.position(HEADER_BYTES).slice());
  }
}
