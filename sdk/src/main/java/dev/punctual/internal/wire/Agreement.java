package dev.punctual.internal.wire;

import dev.punctual.Extension;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the two ends' transport parameters settle for one connection.
 *
 * @param client whether this end is the client
 * @param extensions the extensions in use
 * @param maxBlockBytes the largest block that this end may send
 * @param idleTimeoutMicros the shorter of the two ends' idle timeouts
 * @param peer the peer's own limits
 * @param multipath the terms of multipath QUIC; null unless both ends offer it
 * @param http3 the further terms of an HTTP/3 connection; null for any other
 */
public record Agreement(
    boolean client,
    Set<Extension> extensions,
    int maxBlockBytes,
    long idleTimeoutMicros,
    Peer peer,
    @Nullable Multipath multipath,
    @Nullable Http3Terms http3) {

  /**
   * The first limits on the IDs of paths.
   *
   * @param peerAsksForIds whether the peer is known to say when it needs a new path's connection
   *     IDs
   */
  public record Multipath(long maxPathId, long peerMaxPathId, boolean peerAsksForIds) {
    /** The nonce has room for no larger ID. */
    public static final long LARGEST_PATH_ID = 0xffff_ffffL;
  }

  /**
   * The limits and scales that the peer declared.
   *
   * @param maxDataBytes its first credit for the connection
   * @param maxStreamDataBytes its first credit for each stream
   * @param maxStreams its first credit of unidirectional streams
   * @param maxUdpPayloadBytes the largest datagram that it takes
   * @param maxAckDelayMicros the longest that it holds back an ACK
   * @param ackDelayExponent the scale of its ACK delays and TIMESTAMP frames
   * @param maxTimestampsPerAck the most receive timestamps that it takes in a frame
   * @param timestampExponent the scale that it wants for those
   * @param revisedTimestamps whether both ends lay them out as in the draft of November 2026
   */
  public record Peer(
      long maxDataBytes,
      long maxStreamDataBytes,
      long maxStreams,
      long maxUdpPayloadBytes,
      long maxAckDelayMicros,
      int ackDelayExponent,
      int maxTimestampsPerAck,
      int timestampExponent,
      boolean revisedTimestamps) {}

  /** Whether the extension is in use. */
  public boolean has(Extension extension) {
    return extensions.contains(extension);
  }
}
