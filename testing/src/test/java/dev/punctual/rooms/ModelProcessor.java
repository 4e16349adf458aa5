package dev.punctual.rooms;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.DeliveredBlock;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.ReceivedBlock;
import dev.punctual.internal.loop.LoadGauge;
import dev.punctual.internal.runtime.Forwarder;
import dev.punctual.testing.internal.VirtualTime;

/** A relay's one loop, on which each block that comes or goes takes time, and waits its turn. */
final class ModelProcessor implements LoadGauge {
  private static final int WINDOWS_PER_SECOND = 10;

  double microsPerByte;

  private final VirtualTime time;
  private long freeAtMicros;
  private long givenMicros;
  private long doneMicros;
  private int busyPercent;

  ModelProcessor(VirtualTime time) {
    this.time = time;
    time.every(
        WINDOWS_PER_SECOND,
        unused -> {
          long doneByNowMicros = givenMicros - lagMicros();
          busyPercent = (int) ((doneByNowMicros - doneMicros) * WINDOWS_PER_SECOND / 10_000);
          doneMicros = doneByNowMicros;
        });
  }

  @Override
  public int busyPercent() {
    return busyPercent;
  }

  @Override
  public long lagMicros() {
    return Math.max(0, freeAtMicros - time.nowMicros());
  }

  /** Takes this long from everything else, as a pause of the JVM does. */
  void spend(long micros) {
    givenMicros += micros;
    freeAtMicros = Math.max(freeAtMicros, time.nowMicros()) + micros;
  }

  private void run(int sizeBytes, Runnable call) {
    // A block costs as much as 200 bytes do, so that audio is far from free.
    spend(sizeBytes == 0 ? 0 : (long) (microsPerByte * (200 + sizeBytes)));
    time.at(freeAtMicros, call);
  }

  ConnectionListener carry(ConnectionListener relay) {
    ((Forwarder) relay).onLoop(this);
    return new ConnectionListener() {
      @Override
      public void onOpen(Connection connection) {
        run(0, () -> relay.onOpen(connection));
      }

      @Override
      public void onBlock(Connection connection, ReceivedBlock block) {
        run(block.sizeBytes(), () -> relay.onBlock(connection, block));
      }

      @Override
      public void onDelivered(Connection connection, DeliveredBlock block) {
        run(block.sizeBytes(), () -> relay.onDelivered(connection, block));
      }

      @Override
      public void onDropped(Connection connection, DroppedBlock block) {
        run(0, () -> relay.onDropped(connection, block));
      }

      @Override
      public void onEstimate(Connection connection, NetworkEstimate estimate) {
        run(0, () -> relay.onEstimate(connection, estimate));
      }

      @Override
      public void onClosed(Connection connection, CloseReason reason) {
        run(0, () -> relay.onClosed(connection, reason));
      }
    };
  }
}
