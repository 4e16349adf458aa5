package dev.punctual.internal.loop;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.io.IOException;

/** Takes what a socket receives, on the event loop. */
public interface DatagramHandler {
  /**
   * Takes one datagram.
   *
   * @param datagram valid only during the call, which may change it
   */
  void onDatagram(byte[] datagram, int sizeBytes, FourTuple path, long arrivalMicros, Ecn ecn);

  /** Reading failed. If the socket is still open, the network only reported a lost datagram. */
  void onReceiveError(IOException error);
}
