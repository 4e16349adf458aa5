package dev.punctual;

/**
 * Hears what happens on a connection.
 *
 * <p>Calls for one connection come one at a time and in order, off the event loop: {@link #onOpen}
 * first and {@link #onClosed} last. A listener may call back into the SDK. One that throws is
 * logged. One that is slow holds back its own connection, whose peer runs out of credit, and takes
 * up one of the listener threads.
 */
public interface ConnectionListener {
  /** The handshake is complete. */
  default void onOpen(Connection connection) {}

  /** A client could not make the connection. No other call comes for that attempt. */
  default void onConnectFailed(CloseReason reason) {}

  /** A block arrived whole. Blocks may arrive in any order, and after their deadline. */
  default void onBlock(Connection connection, ReceivedBlock block) {}

  /** A block from the peer will not come. */
  default void onCancelled(Connection connection, CancelledBlock block) {}

  /** The peer has a block that this end sent. */
  default void onDelivered(Connection connection, DeliveredBlock block) {}

  /** This end gave up on a block. */
  default void onDropped(Connection connection, DroppedBlock block) {}

  /** The estimate changed. A slow listener gets only the latest. */
  default void onEstimate(Connection connection, NetworkEstimate estimate) {}

  /** The connection has ended, and every block has had its outcome. */
  default void onClosed(Connection connection, CloseReason reason) {}
}
