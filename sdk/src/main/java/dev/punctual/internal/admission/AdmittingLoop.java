package dev.punctual.internal.admission;

import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;

/** What {@link Admission} needs from each of a server's loops. */
public interface AdmittingLoop {
  EventLoop loop();

  /** How many connections it has. Any thread may call this, and only the loop what follows. */
  int connections();

  /** Whether the server is on its way out, and so must start nothing. */
  boolean isStopped();

  byte[] randomBytes(int count);

  /** Makes a new connection ID lead to this loop. */
  void steer(byte[] localId);

  /** Sends a datagram that belongs to no connection. A failure is a loss. */
  void send(ByteBuffer datagram, FourTuple path);

  /** Starts a connection, which packets with the ID that the client chose lead to as well. */
  Admitted start(ServerHandshake handshake, byte[] chosenId, FourTuple path, Places.Place place);
}
