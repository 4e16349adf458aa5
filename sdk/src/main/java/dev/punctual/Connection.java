package dev.punctual;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One end of a QUIC connection that carries blocks both ways. Any thread may call it. Only {@code
 * poll} and {@code close} wait, and {@code addPath} for its socket.
 */
public interface Connection extends AutoCloseable {
  /**
   * Copies the buffer's remaining bytes and sends them as one block. The buffer's position does not
   * move. A full send buffer evicts less important blocks that have deadlines, or refuses this one.
   *
   * @throws IllegalArgumentException if the block is larger than {@link #maxBlockBytes}
   */
  SendResult send(ByteBuffer data, Delivery delivery);

  /** Copies the array and sends it as one block; see {@link #send(ByteBuffer, Delivery)}. */
  default SendResult send(byte[] data, Delivery delivery) {
    return send(ByteBuffer.wrap(data), delivery);
  }

  /** Changes a pending block's deadline, which still counts from its {@code send}, and priority. */
  ChangeResult update(long blockId, Delivery delivery);

  /** Withdraws a pending block. It is reported dropped here and cancelled at the peer. */
  ChangeResult retreat(long blockId);

  /** Asks the peer to stop sending one of its blocks. Does nothing to one that has arrived. */
  ChangeResult cancelIncoming(long blockId);

  /**
   * Copies the oldest block that has arrived into {@code target}, or reports a cancellation.
   *
   * @param timeout how long to wait; zero returns at once
   * @throws IllegalStateException unless the connection's options ask for polling
   */
  PollResult poll(ByteBuffer target, Duration timeout) throws InterruptedException;

  /** Like {@link #poll(ByteBuffer, Duration)}, for one block. The others stay queued. */
  PollResult poll(long blockId, ByteBuffer target, Duration timeout) throws InterruptedException;

  /**
   * Says how much memory the application keeps because of this peer, such as blocks that wait for
   * an earlier one. A server counts the latest value in its {@linkplain
   * Server.Builder#memoryBudgetBytes budget} until the connection closes. A media session calls
   * this for its own connection.
   */
  default void setRetainedBytes(long bytes) {}

  /** The latest estimate of the path toward the peer. */
  NetworkEstimate estimate();

  /** The counter's total so far. */
  long count(Counter counter);

  /** The largest block that both ends accept. */
  int maxBlockBytes();

  /** The extensions that the handshake agreed. */
  Set<Extension> extensions();

  /** The peer's current address; with several paths, on the oldest that is open. */
  InetSocketAddress remoteAddress();

  /**
   * Gives a client's connection a further path, which opens in the background. Blocks then take
   * whichever path gets them there in time. If the server has no multipath, the path waits, and the
   * connection moves to it when the one in use fails or is closed.
   *
   * @throws IOException if its socket cannot be opened, or the connection has ended
   * @throws IllegalStateException if the connection has 8 paths
   * @throws UnsupportedOperationException at a server
   */
  default NetworkPath addPath(PathSpec spec) throws IOException {
    throw new UnsupportedOperationException("only a client adds paths");
  }

  /** A client's paths that are not closed, oldest first. At a server there are none to manage. */
  default List<NetworkPath> paths() {
    return List.of();
  }

  /**
   * What the peer asked for, if it is a browser; see {@link Server.Builder#webTransport}. The IDs
   * of a browser's blocks rise, but do not start at 0 and may skip.
   */
  default Optional<WebTransportRequest> webTransportRequest() {
    return Optional.empty();
  }

  /** False once the connection is closing or has ended. */
  boolean isOpen();

  /**
   * Refuses new blocks, waits up to {@code drainTimeout} for the pending ones to get their
   * outcomes, and closes. Blocks still pending then are reported dropped.
   */
  void close(Duration drainTimeout);

  /**
   * Closes without draining: pending blocks are reported dropped. Unless a listener calls it, it
   * waits up to a second for {@link ConnectionListener#onClosed}. Closing twice does nothing.
   */
  @Override
  void close();
}
