package dev.punctual.internal.kwik;

import dev.punctual.internal.packet.TrafficKeys;
import dev.punctual.internal.wire.Agreement;
import org.jspecify.annotations.Nullable;

/**
 * All that a connection keeps of its handshake.
 *
 * @param peerResetToken the stateless reset token of {@code peerId}, if the peer gave one
 * @param peerIdLimit how many connection IDs the peer will hold
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Established(
    Agreement agreement,
    TrafficKeys sendKeys,
    TrafficKeys receiveKeys,
    byte[] localId,
    byte[] peerId,
    byte @Nullable [] peerResetToken,
    @Nullable PreferredAddress preferredAddress,
    long peerIdLimit,
    boolean peerAllowsMigration,
    long roundTripMicros) {

  /** How many of the peer's connection IDs this end holds. */
  public static final int MAX_PEER_IDS = 4;
}
