package dev.punctual.internal.admission;

import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** What {@link Admission} needs from its server. Only the loop calls it. */
public interface AdmittingServer {
  /** Whether the server is on its way out, and so must start nothing. */
  boolean isStopped();

  byte[] randomBytes(int count);

  /** Sends a datagram that belongs to no connection. A failure is a loss. */
  void send(ByteBuffer datagram, FourTuple path);

  /** The connection that packets with this ID lead to. */
  @Nullable Admitted find(byte[] connectionId);

  /** Starts a connection, which packets with the ID that the client chose lead to as well. */
  Admitted start(ServerHandshake handshake, byte[] chosenId, FourTuple path, Places.Place place);
}
