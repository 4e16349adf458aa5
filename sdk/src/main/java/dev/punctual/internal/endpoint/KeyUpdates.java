package dev.punctual.internal.endpoint;

import static dev.punctual.dtp.internal.ProtocolViolation.Code.AEAD_LIMIT_REACHED;

import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.PacketProtection;
import dev.punctual.internal.wire.QuicFrameType;

/** Decides when a connection updates its keys, and when it forgets the old ones. */
final class KeyUpdates {
  private static final byte[] PING = {QuicFrameType.PING};
  private static final int OLD_KEYS_PROBE_TIMEOUTS = 3;
  // More than are sealed between two checks.
  private static final long MARGIN_PACKETS = 4096;

  private final PacketProtection protection;
  private final long packetsPerKey;
  private long updatesSeen;
  private long discardMicros = Clock.NEVER;
  private boolean pinged;

  KeyUpdates(PacketProtection protection, long packetsPerKey) {
    this.protection = protection;
    this.packetsPerKey = packetsPerKey;
  }

  void check(Engine engine, PathTable paths, boolean handshakeConfirmed, long nowMicros)
      throws ProtocolViolation {
    if (protection.keyUpdates() > updatesSeen) {
      updatesSeen = protection.keyUpdates();
      discardMicros = nowMicros + OLD_KEYS_PROBE_TIMEOUTS * engine.probeTimeoutMicros();
      pinged = false;
    } else if (nowMicros >= discardMicros) {
      protection.discardPreviousKeys();
      discardMicros = Clock.NEVER;
    }
    if (protection.sealedWithKeys() < packetsPerKey) {
      return;
    }
    // The peer too keeps only one set of old keys, and may need them for as long as we do.
    boolean settled = handshakeConfirmed && discardMicros == Clock.NEVER;
    if (settled && tryUpdate(paths)) {
      return;
    }
    if (protection.sealedWithKeys() >= PacketProtection.CONFIDENTIALITY_LIMIT - MARGIN_PACKETS) {
      throw new ProtocolViolation(AEAD_LIMIT_REACHED, "the keys are used up");
    }
    if (!pinged) {
      // An end that sends only ACKs has had nothing acknowledged under these keys.
      pinged = true;
      engine.sendReliably(PING);
    }
  }

  private boolean tryUpdate(PathTable paths) {
    for (QuicPath path : paths.live()) {
      if (protection.tryKeyUpdate(path.slot.numbers, path.engine().largestAcknowledged())) {
        return true;
      }
    }
    return false;
  }
}
