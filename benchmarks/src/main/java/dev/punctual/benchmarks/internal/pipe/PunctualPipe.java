package dev.punctual.benchmarks.internal.pipe;

import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.ReceivedBlock;
import dev.punctual.SendResult;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;

/** Punctual through its public API. It copies each block in, and hands over an array of it. */
final class PunctualPipe implements Pipe {
  private static final long FULL_BUFFER_PAUSE_NANOS = 500_000;

  private final byte[] block;
  private final Delivery delivery;
  private final PunctualPair pair;
  private final Connection connection;

  PunctualPipe(int blockBytes, Runnable onBlock, Delivery delivery, boolean inline)
      throws IOException {
    this.delivery = delivery;
    block = Loopback.randomBytes(blockBytes);
    ConnectionListener receiver =
        new ConnectionListener() {
          @Override
          public void onBlock(Connection from, ReceivedBlock received) {
            if (received.data().length == blockBytes) {
              onBlock.run();
            }
          }
        };
    pair = new PunctualPair(() -> receiver, ConnectionOptions.defaults(), inline);
    ConnectionListener sender =
        new ConnectionListener() {
          @Override
          public void onDropped(Connection from, DroppedBlock dropped) {
            if (dropped.reason() != DroppedBlock.Reason.CONNECTION_CLOSED) {
              System.err.println("Punctual dropped " + dropped + " at " + from.estimate());
            }
          }
        };
    connection = pair.connect(pair.serverAddress(), sender);
  }

  @Override
  public void send() throws IOException {
    SendResult result = connection.send(block, delivery);
    // Blocks that have arrived stay in the send buffer until their ACKs are read.
    while (result.refusal().filter(refusal -> refusal != SendResult.Refusal.CLOSED).isPresent()) {
      LockSupport.parkNanos(FULL_BUFFER_PAUSE_NANOS);
      result = connection.send(block, delivery);
    }
    if (!result.accepted()) {
      throw new IOException("a block was refused: " + result.refusal().orElseThrow());
    }
  }

  @Override
  public long packetsSent() {
    return connection.count(Counter.PACKETS_SENT);
  }

  @Override
  public long packetsReceived() {
    return connection.count(Counter.PACKETS_RECEIVED);
  }

  @Override
  public void close() {
    pair.close();
  }
}
