package dev.punctual.internal.kwik;

import dev.punctual.ConnectionOptions;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.wire.Negotiation;
import dev.punctual.internal.wire.TransportParameters;
import java.nio.ByteBuffer;
import tech.kwik.agent15.alert.MissingExtensionAlert;
import tech.kwik.agent15.handshake.ClientHello;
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
  private static final int HEADER_BYTES = 4;
  private static final int VERSION_AND_RANDOM_BYTES = 34;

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
    ByteBuffer in = ByteBuffer.wrap(message.getBytes());
    skip(in, HEADER_BYTES);
    if (message instanceof ClientHello) {
      skip(in, VERSION_AND_RANDOM_BYTES);
      skip(in, in.get() & 0xff); // The session ID.
      skip(in, in.getChar()); // The cipher suites.
      skip(in, in.get() & 0xff); // The compression methods.
    }
    skip(in, Short.BYTES);
    while (in.remaining() >= HEADER_BYTES) {
      short type = in.getShort();
      int sizeBytes = in.getChar();
      if (type == TYPE) {
        return TransportParameters.decode(in.slice().limit(sizeBytes));
      }
      skip(in, sizeBytes);
    }
    throw new MissingExtensionAlert("the peer sent no transport parameters");
  }

  private static void skip(ByteBuffer in, int sizeBytes) {
    in.position(in.position() + sizeBytes);
  }
}
