package dev.punctual.internal.socket;

import java.io.IOException;
import java.nio.ByteBuffer;

/** Takes what a {@link Socket} receives, on the thread that reads it. */
public interface Receiver {
  /**
   * Takes a datagram of 1 to {@link Sockets#MAX_DATAGRAM_BYTES}.
   *
   * @param datagram valid only during the call
   * @param path its local address is a wildcard only if the one that was called cannot be told
   * @param ecn {@link Ecn#NOT_ECT} from sockets that cannot read marks
   */
  void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn);

  /** No more datagrams follow at once. */
  void onBatchEnd();

  /** Reading or a flush failed, on any thread. If the socket is still open, it was only a loss. */
  void onError(IOException error);
}
