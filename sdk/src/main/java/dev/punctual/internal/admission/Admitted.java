package dev.punctual.internal.admission;

import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.socket.FourTuple;

/** A connection that {@link Admission} let in. Only its loop calls it. */
public interface Admitted {
  /** The loop that it runs on for all its life. Any thread may call this. */
  AdmittingLoop home();

  void onDatagram(byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros);

  /** Ends the connection, and tells the peer why the server has no room for it. */
  void refuse(String why);

  /** Ends the connection without a further word to the peer. */
  void abandon(Ending ending);
}
