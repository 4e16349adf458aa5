package dev.punctual.internal.endpoint;

import dev.punctual.Connection;
import dev.punctual.dtp.internal.ProtocolViolation;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.packet.ConnectionEnded;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;

/** What a connection needs from its client or server. Only the loop calls it. */
interface ConnectionSide {
  /** Sends a datagram. A failure is a loss; the side never ends the connection inside this call. */
  void send(ByteBuffer datagram, FourTuple path, Ecn ecn);

  /** The same for a datagram that is not the engine's, and so takes no part in ECN. */
  default void send(ByteBuffer datagram, FourTuple path) {
    send(datagram, path, Ecn.NOT_ECT);
  }

  /**
   * Leads packets with this new ID to the connection, and returns the ID's stateless reset token. A
   * server first changes the ID, so that it names the connection's loop.
   */
  byte[] addRoute(byte[] localId);

  void removeRoute(byte[] localId);

  /** An authentic 1-RTT packet arrived. */
  default void onHeard(FourTuple from) {}

  /** A short-header datagram arrived that is neither a packet of this connection nor its reset. */
  default void onUnreadable(FourTuple from) {}

  /**
   * The open connection is about to send. Returns when this should next be called, at the latest.
   */
  default long onTurn(OneRttSpace space, long nowMicros) throws ProtocolViolation, ConnectionEnded {
    return Clock.NEVER;
  }

  void onOpen(Connection connection, EngineDriver driver);

  /** Why the connection ended, given that the peer has been silent for too long. */
  default Ending explainSilence(Ending timeout) {
    return timeout;
  }

  void onEnded(Ending ending);

  /** The listener of a connection that was open has heard of its end. Any thread calls this. */
  default void onListenerDone() {}

  /** The connection will send nothing more. */
  void release();
}
