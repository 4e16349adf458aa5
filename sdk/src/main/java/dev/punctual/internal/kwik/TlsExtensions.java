package dev.punctual.internal.kwik;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import tech.kwik.agent15.handshake.ClientHello;
import tech.kwik.agent15.handshake.HandshakeMessage;

/** The extensions of a ClientHello or EncryptedExtensions that agent15 has parsed, as bytes. */
final class TlsExtensions {
  static final int HEADER_BYTES = 4;

  private static final int MESSAGE_HEADER_BYTES = 4;
  private static final int VERSION_AND_RANDOM_BYTES = 34;
  private static final short SERVER_NAME = 0;
  private static final short PADDING = 21;

  private TlsExtensions() {}

  /** A view of the message's own bytes, from the extension's header to its end. */
  static @Nullable ByteBuffer find(HandshakeMessage message, short type) {
    ByteBuffer in = ByteBuffer.wrap(message.getBytes());
    skip(in, MESSAGE_HEADER_BYTES);
    if (message instanceof ClientHello) {
      skip(in, VERSION_AND_RANDOM_BYTES);
      skip(in, in.get() & 0xff); // The session ID.
      skip(in, in.getChar()); // The cipher suites.
      skip(in, in.get() & 0xff); // The compression methods.
    }
    skip(in, Short.BYTES);
    while (in.remaining() >= HEADER_BYTES) {
      int sizeBytes = HEADER_BYTES + in.getChar(in.position() + Short.BYTES);
      if (in.getShort(in.position()) == type) {
        return in.slice().limit(sizeBytes);
      }
      skip(in, sizeBytes);
    }
    return null;
  }

  /** agent15 always writes a name. Padding (RFC 7685) takes its place without moving a byte. */
  static void blankServerName(ClientHello unsent) {
    ByteBuffer extension = find(unsent, SERVER_NAME);
    if (extension != null) {
      extension.putShort(PADDING).position(HEADER_BYTES);
      extension.put(new byte[extension.remaining()]);
    }
  }

  private static void skip(ByteBuffer in, int sizeBytes) {
    in.position(in.position() + sizeBytes);
  }
}
