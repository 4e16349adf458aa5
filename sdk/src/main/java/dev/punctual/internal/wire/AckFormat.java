package dev.punctual.internal.wire;

import dev.punctual.Extension;
import org.jspecify.annotations.Nullable;

/** The layouts of an ACK. Each has a second type, one higher, that adds ECN counts. */
public enum AckFormat {
  /** RFC 9000. */
  PLAIN(0x02),

  /** draft-smith-quic-receive-ts: once agreed, it replaces {@link #PLAIN} under the same types. */
  LEGACY_RECEIVE_TIMESTAMPS(0x02),

  /** draft-ietf-quic-receive-ts-02. */
  RECEIVE_TIMESTAMPS(0x03178307),

  /** That draft's text of November 2026: the same types, but a range counts one timestamp less. */
  REVISED_RECEIVE_TIMESTAMPS(0x03178307),

  /** draft-ietf-quic-multipath-21: {@link #PLAIN} with the ID of a path. */
  PATH(0x3e),
  /** {@link #RECEIVE_TIMESTAMPS} with the ID of a path. */
  PATH_RECEIVE_TIMESTAMPS(0x03178309),
  /** {@link #REVISED_RECEIVE_TIMESTAMPS} with the ID of a path. */
  REVISED_PATH_RECEIVE_TIMESTAMPS(0x03178309),

  /** draft-shi-quic-dtp-07: the Unix time at which the largest acknowledged packet arrived. */
  TIMESTAMPED(0x22);

  private final int type;

  AckFormat(int type) {
    this.type = type;
  }

  /** The layout that tells the peer the most, among those that it takes. */
  public static AckFormat best(Agreement agreement) {
    Agreement.Peer peer = agreement.peer();
    if (agreement.has(Extension.RECEIVE_TIMESTAMPS) && peer.maxTimestampsPerAck() > 0) {
      return peer.revisedTimestamps() ? REVISED_RECEIVE_TIMESTAMPS : RECEIVE_TIMESTAMPS;
    }
    if (agreement.has(Extension.LEGACY_RECEIVE_TIMESTAMPS)) {
      return LEGACY_RECEIVE_TIMESTAMPS;
    }
    return agreement.has(Extension.TIMESTAMPED_ACKS) ? TIMESTAMPED : PLAIN;
  }

  /** The layout of a frame type, or null if it is not an ACK. */
  static @Nullable AckFormat of(int type, boolean legacyAgreed, boolean revised) {
    if (PLAIN.has(type)) {
      return legacyAgreed ? LEGACY_RECEIVE_TIMESTAMPS : PLAIN;
    }
    if (RECEIVE_TIMESTAMPS.has(type)) {
      return revised ? REVISED_RECEIVE_TIMESTAMPS : RECEIVE_TIMESTAMPS;
    }
    if (TIMESTAMPED.has(type)) {
      return TIMESTAMPED;
    }
    if (PATH_RECEIVE_TIMESTAMPS.has(type)) {
      return revised ? REVISED_PATH_RECEIVE_TIMESTAMPS : PATH_RECEIVE_TIMESTAMPS;
    }
    return PATH.has(type) ? PATH : null;
  }

  /** What takes this layout's place on a connection with several paths. */
  public AckFormat forPath(long pathId) {
    return switch (this) {
      case RECEIVE_TIMESTAMPS -> PATH_RECEIVE_TIMESTAMPS;
      case REVISED_RECEIVE_TIMESTAMPS -> REVISED_PATH_RECEIVE_TIMESTAMPS;
      // These have no form with an ID, so they serve only the first path.
      case LEGACY_RECEIVE_TIMESTAMPS, TIMESTAMPED -> pathId == 0 ? this : PATH;
      case PLAIN -> PATH;
      case PATH, PATH_RECEIVE_TIMESTAMPS, REVISED_PATH_RECEIVE_TIMESTAMPS -> this;
    };
  }

  /** False for the layouts that always mean the first path. */
  public boolean hasPathId() {
    return this == PATH
        || this == PATH_RECEIVE_TIMESTAMPS
        || this == REVISED_PATH_RECEIVE_TIMESTAMPS;
  }

  public boolean hasReceiveTimestamps() {
    return this != PLAIN && this != PATH && this != TIMESTAMPED;
  }

  /** How many of a range's timestamps its count leaves out. */
  int uncountedTimestamps() {
    return this == REVISED_RECEIVE_TIMESTAMPS || this == REVISED_PATH_RECEIVE_TIMESTAMPS ? 1 : 0;
  }

  int type(boolean ecn) {
    return ecn ? type + 1 : type;
  }

  private boolean has(int frameType) {
    return frameType == type(false) || frameType == type(true);
  }
}
