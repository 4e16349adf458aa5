package dev.punctual.lab.internal.blocks;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.SendResult;
import dev.punctual.lab.internal.blocks.Summary.Fate;
import dev.punctual.lab.internal.source.Payloads;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** Sends blocks with pseudo-random payloads on one connection, and logs the outcome of each. */
public final class BlockSender implements ConnectionListener {
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);
  private static final Duration LONGEST_LINGER = Duration.ofSeconds(1);

  private final BlockLog log;
  private final Payloads payloads;
  private final Summary summary = new Summary();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Map<Long, BlockRow> pending = new HashMap<>();
  private volatile @Nullable CloseReason closeReason;
  private volatile @Nullable Long lastDropNanos;
  private volatile boolean cutShort;

  public BlockSender(BlockLog log, int largestBlockBytes) {
    this.log = log;
    payloads = new Payloads(largestBlockBytes, new SplittableRandom());
  }

  public Summary summary() {
    return summary;
  }

  /** Sends a block now. */
  public SendResult send(Connection connection, int sizeBytes, Delivery delivery) {
    ByteBuffer payload = payloads.next(sizeBytes);
    long crc32 = Payloads.crc32(payload);
    // The outcome can come before send returns. The lock makes it wait for its row.
    synchronized (pending) {
      long timeMicros = BlockRow.unixMicros();
      SendResult result = connection.send(payload, delivery);
      long id = result.accepted() ? result.blockId() : BlockRow.UNKNOWN;
      BlockRow row = new BlockRow(id, timeMicros, sizeBytes, delivery, crc32);
      if (result.accepted()) {
        pending.put(id, row);
      } else {
        cutShort = !connection.isOpen();
        log.write(row, "refused");
        summary.add(delivery.priority(), sizeBytes, Fate.REFUSED, 0);
      }
      return result;
    }
  }

  /** Waits until {@link System#nanoTime} reaches a value; throws if the connection ends first. */
  public void waitUntil(long nanos) throws IOException, InterruptedException {
    if (closed.await(nanos - System.nanoTime(), NANOSECONDS)) {
      throw endedEarly();
    }
  }

  /** Waits until every block has its outcome; throws if the connection ends first. */
  public void awaitOutcomes(Connection connection) throws IOException, InterruptedException {
    synchronized (pending) {
      while (!pending.isEmpty()) {
        pending.wait();
      }
    }
    if (cutShort) {
      closed.await(CLOSE_TIMEOUT.toNanos(), NANOSECONDS);
      throw endedEarly();
    }
    // A drop is final here at once, but the receiver has yet to hear of it.
    Long dropNanos = lastDropNanos;
    if (dropNanos != null) {
      long lingerNanos =
          Math.min(3 * connection.estimate().roundTrip().toNanos(), LONGEST_LINGER.toNanos());
      closed.await(dropNanos + lingerNanos - System.nanoTime(), NANOSECONDS);
    }
  }

  /** Closes the connection, and waits for the outcomes that closing gives. */
  public void close(Connection connection) throws InterruptedException {
    connection.close();
    closed.await(CLOSE_TIMEOUT.toNanos(), NANOSECONDS);
  }

  @Override
  public void onDelivered(Connection connection, DeliveredBlock block) {
    Fate fate = block.onTime() ? Fate.ON_TIME : Fate.LATE;
    long latencyMicros = MICROSECONDS.convert(block.latency());
    summary.add(block.delivery().priority(), block.sizeBytes(), fate, latencyMicros);
    settle(block.id(), "delivered");
  }

  @Override
  public void onDropped(Connection connection, DroppedBlock block) {
    lastDropNanos = System.nanoTime();
    if (block.reason() == DroppedBlock.Reason.CONNECTION_CLOSED) {
      cutShort = true;
    }
    summary.add(block.delivery().priority(), block.sizeBytes(), Fate.DROPPED, 0);
    settle(block.id(), "dropped");
  }

  @Override
  public void onClosed(Connection connection, CloseReason reason) {
    closeReason = reason;
    closed.countDown();
  }

  private void settle(long id, String outcome) {
    synchronized (pending) {
      log.write(requireNonNull(pending.remove(id)), outcome);
      if (pending.isEmpty()) {
        pending.notifyAll();
      }
    }
  }

  private IOException endedEarly() {
    CloseReason reason = closeReason;
    return new IOException(
        "the connection ended early" + (reason == null ? "" : ": " + reason.message()));
  }
}
