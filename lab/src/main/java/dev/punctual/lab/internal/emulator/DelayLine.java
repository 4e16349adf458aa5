package dev.punctual.lab.internal.emulator;

import dev.punctual.internal.loop.Threads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.PriorityQueue;
import java.util.concurrent.locks.LockSupport;

/**
 * Holds datagrams and sends each when it is due. It has a thread of its own, because a selector can
 * wait only for whole milliseconds.
 */
final class DelayLine {
  /** The most that is held, with each datagram's bookkeeping. More is lost. */
  static final long MAX_HELD_BYTES = 320L << 20;

  private static final int BOOKKEEPING_BYTES = 80;

  private static final class Held implements Comparable<Held> {
    final long dueNanos;
    final long serial;
    final int sizeBytes;
    final Runnable action;

    Held(long dueNanos, long serial, int sizeBytes, Runnable action) {
      this.dueNanos = dueNanos;
      this.serial = serial;
      this.sizeBytes = sizeBytes;
      this.action = action;
    }

    @Override
    public int compareTo(Held other) {
      return Long.signum(
          dueNanos != other.dueNanos ? dueNanos - other.dueNanos : serial - other.serial);
    }
  }

  private final PriorityQueue<Held> held = new PriorityQueue<>();
  private final Thread sender = new Thread(this::run, "punctual-link-sender");
  private long heldBytes;
  private long nextSerial;
  private volatile boolean closed;

  void start() {
    sender.setDaemon(true);
    sender.start();
  }

  /** Returns false if the line is full. */
  boolean add(long dueNanos, byte[] bytes, DatagramChannel channel, InetSocketAddress to) {
    return add(dueNanos, bytes.length + BOOKKEEPING_BYTES, () -> send(bytes, channel, to));
  }

  /** Runs an action on the line's thread. There is always room for it. */
  void at(long dueNanos, Runnable action) {
    add(dueNanos, 0, action);
  }

  private boolean add(long dueNanos, int sizeBytes, Runnable action) {
    boolean first;
    synchronized (held) {
      if (heldBytes + sizeBytes > MAX_HELD_BYTES) {
        return false;
      }
      heldBytes += sizeBytes;
      held.add(new Held(dueNanos, nextSerial, sizeBytes, action));
      first = held.element().serial == nextSerial++;
    }
    if (first) {
      LockSupport.unpark(sender);
    }
    return true;
  }

  void close() {
    closed = true;
    LockSupport.unpark(sender);
    Threads.join(sender);
  }

  private void run() {
    while (!closed) {
      Held next;
      long waitNanos;
      synchronized (held) {
        next = held.peek();
        waitNanos = next == null ? Long.MAX_VALUE : next.dueNanos - System.nanoTime();
        if (waitNanos <= 0) {
          heldBytes -= held.remove().sizeBytes;
        }
      }
      if (next == null || waitNanos > 0) {
        LockSupport.parkNanos(waitNanos);
      } else {
        next.action.run();
      }
    }
  }

  private static void send(byte[] bytes, DatagramChannel channel, InetSocketAddress to) {
    try {
      channel.send(ByteBuffer.wrap(bytes), to);
    } catch (IOException unreachable) {
      // Nobody listens there now. To the two ends that is loss, as on a real path.
    }
  }
}
