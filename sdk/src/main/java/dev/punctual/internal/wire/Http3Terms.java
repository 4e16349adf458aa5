package dev.punctual.internal.wire;

import dev.punctual.ConnectionOptions;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.dtp.internal.Varint;

/**
 * What the transport parameters settle beside the usual, with a client that chose HTTP/3.
 *
 * @param twoWayStreamBytes the client's first credit for our side of a stream that it opens
 * @param maxDatagramBytes the largest DATAGRAM frame that it takes; 0 if it takes none
 */
public record Http3Terms(long twoWayStreamBytes, long maxDatagramBytes) {
  public static final String ALPN = "h3";

  /** The application error with which an HTTP/3 connection simply closes. */
  public static final int NO_ERROR = 0x100;

  /** How many bidirectional streams a client may open, ever. */
  public static final int TWO_WAY_STREAMS = 16;

  /** How many bytes a client may send on each of them, ever. */
  public static final int TWO_WAY_STREAM_BYTES = 16 << 10;

  /** The most that goes before a block on its stream. */
  public static final int MAX_BLOCK_HEADER_BYTES = 64;

  private static final long INITIAL_MAX_STREAM_DATA_BIDI_LOCAL = 0x05;
  private static final long INITIAL_MAX_STREAM_DATA_BIDI_REMOTE = 0x06;
  private static final long MAX_DATAGRAM_FRAME_SIZE = 0x20;

  /** Turns a server's usual offer into the one for an HTTP/3 client. */
  public static TransportParameters amend(TransportParameters offer) {
    return offer
        .remove(Negotiation.DTP)
        .remove(Negotiation.INITIAL_MAX_PATH_ID)
        .put(Negotiation.INITIAL_MAX_STREAMS_BIDI, TWO_WAY_STREAMS)
        .put(INITIAL_MAX_STREAM_DATA_BIDI_REMOTE, TWO_WAY_STREAM_BYTES)
        .put(MAX_DATAGRAM_FRAME_SIZE, Negotiation.MAX_UDP_PAYLOAD_BYTES);
  }

  /** Settles a server's terms with such a client. */
  public static Agreement agree(ConnectionOptions options, TransportParameters peer)
      throws ProtocolViolation {
    Agreement usual = Negotiation.agree(options, false, peer.remove(Negotiation.DTP));
    return new Agreement(
        false,
        usual.extensions(),
        Math.max(0, usual.maxBlockBytes() - MAX_BLOCK_HEADER_BYTES),
        usual.idleTimeoutMicros(),
        usual.peer(),
        null,
        new Http3Terms(
            peer.integer(INITIAL_MAX_STREAM_DATA_BIDI_LOCAL, 0, Varint.MAX),
            peer.integer(MAX_DATAGRAM_FRAME_SIZE, 0, Varint.MAX)));
  }
}
