package dev.punctual;

/** A total that a connection keeps; see {@link Connection#count}. Later releases may add more. */
public enum Counter {
  /** Blocks that {@code send} accepted. */
  BLOCKS_SENT,
  /** Their bytes. */
  BYTES_SENT,
  /** Blocks that {@code send} refused. */
  BLOCKS_REFUSED,
  /** Blocks that the peer acknowledged whole, late ones included. */
  BLOCKS_DELIVERED,
  /** Their bytes. */
  BYTES_DELIVERED,
  /** Delivered blocks that arrived after their deadline. */
  BLOCKS_LATE,
  /** Their bytes. */
  BYTES_LATE,
  /** Blocks that this end dropped. */
  BLOCKS_DROPPED,
  /** Their bytes. */
  BYTES_DROPPED,
  /** Blocks that arrived whole from the peer. */
  BLOCKS_RECEIVED,
  /** Their bytes. */
  BYTES_RECEIVED,
  /** Blocks from the peer that were cancelled. */
  BLOCKS_CANCELLED,
  /** Packets sent since the handshake. */
  PACKETS_SENT,
  /** Those of them that carried an acknowledgement. */
  ACKS_SENT,
  /** Those of them that were declared lost. */
  PACKETS_LOST,
  /** Packets received since the handshake, without duplicates. */
  PACKETS_RECEIVED,
  /** The bytes of all packets sent, with IP, UDP and QUIC headers. */
  WIRE_BYTES_SENT,
  /** Block bytes that were sent again. */
  RESENT_BYTES,
  /** Bytes of Reed-Solomon repair, and of extra copies of resends. */
  REPAIR_BYTES,
  /** The wire bytes of packets sent only to measure the path. */
  PADDING_BYTES,
  /** Block bytes that this end rebuilt from the peer's repair. */
  REBUILT_BYTES,
  /** Packets sent that the network marked as having met congestion (ECN). */
  PACKETS_MARKED
}
