package dev.punctual.internal.kwik;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import tech.kwik.agent15.ProtectionKeysType;
import tech.kwik.agent15.TlsConstants.HandshakeType;
import tech.kwik.agent15.TlsProtocolException;
import tech.kwik.agent15.alert.DecodeErrorException;
import tech.kwik.agent15.alert.UnexpectedMessageAlert;
import tech.kwik.agent15.engine.MessageProcessor;
import tech.kwik.agent15.engine.TlsEngine;
import tech.kwik.agent15.engine.TlsMessageParser;
import tech.kwik.agent15.handshake.HandshakeMessage;
import tech.kwik.core.QuicConstants.TransportErrorCode;
import tech.kwik.core.common.EncryptionLevel;
import tech.kwik.core.crypto.CryptoStream;
import tech.kwik.core.frame.CryptoFrame;
import tech.kwik.core.impl.Role;
import tech.kwik.core.impl.TransportError;
import tech.kwik.core.impl.VersionHolder;
import tech.kwik.core.send.SenderImpl;

/** A bounded stream of TLS messages that shows each one to the handshake before TLS acts on it. */
final class CheckedCryptoStream extends CryptoStream {
  private static final int MAX_STREAM_BYTES = 32 * 1024;

  /** kwik keeps an object for each frame that it cannot yet use, however short. */
  private static final int MAX_FRAMES = 512;

  private static final int MESSAGE_HEADER_BYTES = 4;

  /** Sees a message between parsing and processing, and may change or refuse it. */
  interface Inspector {
    void inspect(HandshakeMessage message) throws TlsProtocolException;
  }

  private final KwikInternals kwik;
  private final Role role;
  private int frames;
  private int frameBytes;

  /** A server's Initial stream gets its TLS engine and sender from the connection's constructor. */
  CheckedCryptoStream(
      KwikInternals kwik,
      Role role,
      EncryptionLevel level,
      @Nullable TlsEngine tls,
      @Nullable SenderImpl sender) {
    super(VersionHolder.with(Handshake.VERSION), level, role, tls, Handshake.SILENT, sender);
    this.kwik = kwik;
    this.role = role;
  }

  void inspectWith(Inspector inspector) {
    TlsMessageParser stock = kwik.messageParser(this);
    kwik.setMessageParser(
        this,
        new TlsMessageParser() {
          @Override
          public HandshakeMessage parseAndProcessHandshakeMessage(
              ByteBuffer bytes, MessageProcessor tls, ProtectionKeysType keys)
              throws TlsProtocolException, IOException {
            check(bytes.duplicate());
            HandshakeMessage message = stock.parseHandshakeMessage(bytes);
            inspector.inspect(message);
            tls.received(message, keys);
            return message;
          }
        });
  }

  /** The only call out of a server connection's constructor before it starts its sender. */
  @Override
  public void setSender(SenderImpl sender) {
    kwik.withoutThread(sender);
    super.setSender(sender);
  }

  @Override
  public void add(CryptoFrame frame) throws TlsProtocolException, TransportError {
    frameBytes += frame.getLength();
    // A server's flight may be long and sent many times. A client's is short.
    boolean repeatedTooOften = role == Role.Server && frameBytes > 2 * MAX_STREAM_BYTES;
    if (frame.getUpToOffset() > MAX_STREAM_BYTES || ++frames > MAX_FRAMES || repeatedTooOften) {
      throw new TransportError(TransportErrorCode.CRYPTO_BUFFER_EXCEEDED);
    }
    try {
      super.add(frame);
    } catch (TransportError beyondGap) {
      // kwik has kept the data. It allows a gap of 4 kB, which one loss in a long chain exceeds.
    }
  }

  private void check(ByteBuffer message) throws TlsProtocolException {
    byte type = message.get(0);
    if (!isExpected(type)) {
      throw new UnexpectedMessageAlert("unexpected TLS message " + type);
    }
    if (type == HandshakeType.certificate.value) {
      checkCertificateLengths(message.position(MESSAGE_HEADER_BYTES));
    }
  }

  private boolean isExpected(byte type) {
    boolean server = role == Role.Server;
    if (getEncryptionLevel() == EncryptionLevel.Initial) {
      HandshakeType hello = server ? HandshakeType.client_hello : HandshakeType.server_hello;
      return type == hello.value && getTlsMessages().isEmpty();
    }
    return !server || type == HandshakeType.finished.value;
  }

  /** agent15 allocates each certificate's claimed length, up to 16 MB. */
  private static void checkCertificateLengths(ByteBuffer in) throws DecodeErrorException {
    takeVector(in, 1);
    ByteBuffer entries = takeVector(in, 3);
    while (entries.hasRemaining()) {
      takeVector(entries, 3);
      takeVector(entries, 2);
    }
  }

  private static ByteBuffer takeVector(ByteBuffer in, int lengthBytes) throws DecodeErrorException {
    int sizeBytes = 0;
    int missing = lengthBytes;
    for (; missing > 0 && in.hasRemaining(); missing--) {
      sizeBytes = sizeBytes << 8 | (in.get() & 0xff);
    }
    if (missing > 0 || sizeBytes > in.remaining()) {
      throw new DecodeErrorException("a certificate is longer than its message");
    }
    ByteBuffer vector = in.slice().limit(sizeBytes);
    in.position(in.position() + sizeBytes);
    return vector;
  }
}
