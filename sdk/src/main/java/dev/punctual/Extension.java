package dev.punctual;

/** An addition to QUIC. A connection uses one only if both ends offer it. */
public enum Extension {
  /**
   * ACKs carry each packet's receive time ({@code draft-ietf-quic-receive-ts}): in the text of
   * November 2026 if the peer speaks that, and otherwise in version 02.
   */
  RECEIVE_TIMESTAMPS,

  /**
   * The same in the older layout of {@code draft-smith-quic-receive-ts}. Off by default, because
   * other stacks use its parameter numbers for other layouts.
   */
  LEGACY_RECEIVE_TIMESTAMPS,

  /** This end sends TIMESTAMP frames with its ACKs ({@code draft-huitema-quic-ts}). */
  SEND_TIMESTAMP_FRAMES,

  /** The peer sends TIMESTAMP frames with its ACKs ({@code draft-huitema-quic-ts}). */
  RECEIVE_TIMESTAMP_FRAMES,

  /** The receiver reports its fastest packet, which keeps the minimum round trip true. */
  MIN_RTT_CALIBRATION,

  /** The receiver learns each block's size, priority and deadline ({@code draft-shi-quic-dtp}). */
  BLOCK_INFO,

  /** DTP's ACK with a Unix receive time, from which the offset between the clocks is estimated. */
  TIMESTAMPED_ACKS,

  /** Reed-Solomon repair, and extra copies of resends, for blocks that a loss could make late. */
  REDUNDANCY
}
