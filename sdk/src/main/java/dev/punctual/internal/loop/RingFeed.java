package dev.punctual.internal.loop;

import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import dev.punctual.internal.socket.Receiver;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Carries what a socket receives to a handler on the loop: from other threads, through the ring.
 */
public final class RingFeed implements Receiver {
  private static final long FULL_RING_PAUSE_NANOS = 100_000;
  private static final long MICROS_PER_PAUSE = 500;
  private static final int PAUSES_IN_A_ROW = 100;

  private final EventLoop loop;
  private final DatagramHandler handler;
  private final AtomicReference<@Nullable IOException> unreported = new AtomicReference<>();
  private long pausesPaidUntilMicros;

  public RingFeed(EventLoop loop, DatagramHandler handler) {
    this.loop = loop;
    this.handler = handler;
  }

  /** While the ring is full, a reader waits. Another loop drops the datagram, lest both wait. */
  @Override
  public void onDatagram(ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
    if (loop.isCurrentThread()) {
      int sizeBytes = datagram.remaining();
      datagram.get(loop.ownDatagram, 0, sizeBytes);
      loop.ownDatagrams++;
      loop.load.onReadySince(arrivalMicros);
      handler.onDatagram(loop.ownDatagram, sizeBytes, path, arrivalMicros, ecn);
      return;
    }
    while (!loop.isStopping() && !loop.offer(handler, datagram, path, arrivalMicros, ecn)) {
      loop.wake();
      if (EventLoop.isAnyLoop(Thread.currentThread()) || !mayPause()) {
        return;
      }
      LockSupport.parkNanos(FULL_RING_PAUSE_NANOS);
    }
  }

  /** A reader that serves several loops gives each only a part of its time. */
  private synchronized boolean mayPause() {
    long nowMicros = Clock.nowMicros();
    if (!loop.holdsUpSiblings()) {
      return true;
    } else if (pausesPaidUntilMicros > nowMicros + PAUSES_IN_A_ROW * MICROS_PER_PAUSE) {
      return false;
    }
    pausesPaidUntilMicros = Math.max(pausesPaidUntilMicros, nowMicros) + MICROS_PER_PAUSE;
    return true;
  }

  @Override
  public void onBatchEnd() {
    loop.wake();
  }

  /** However many errors there are, they take one slot of the ring. */
  @Override
  public void onError(IOException error) {
    if (unreported.getAndSet(error) == null) {
      loop.execute(
          () -> {
            IOException latest = unreported.getAndSet(null);
            if (latest != null) {
              handler.onReceiveError(latest);
            }
          });
    }
  }
}
