package dev.punctual.internal.loop;

import dev.punctual.internal.packet.LongHeader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * Reads many sockets into an event loop's ring, on one thread at a time. That thread does nothing
 * else that takes long, so that arrival times stay true while the loop is busy.
 */
public final class SocketReader {
  private static final Logger LOG = new LoggerImpl(SocketReader.class.getName());
  private static final int DATAGRAMS_PER_TURN = 64;
  private static final int ERRORS_IN_A_ROW_WHEN_BROKEN = 16;
  private static final long FULL_RING_PAUSE_NANOS = 100_000;
  private static final long FAILURE_PAUSE_NANOS = 100_000_000;

  /** A flood is a datagram at least this often, over a span: 300 Mbit/s of full packets. */
  private static final long FLOOD_GAP_MICROS = 40;

  private static final long FLOOD_SPAN_MICROS = 10_000;
  private static final long FLOOD_NAP_NANOS = 100_000;

  private final EventLoop loop;
  private final Selector selector;

  private final Shifts shifts;
  private final BooleanSupplier hasErrand;
  // The spare byte shows that a datagram was cut short.
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(EventLoop.MAX_DATAGRAM_BYTES + 1);

  private int published;
  private boolean owesTurn;
  private long floodStartMicros;
  private long floodDatagrams;
  private boolean flooded;

  /** Makes a reader that {@link #start} sets going. */
  public SocketReader(String threadName, EventLoop loop) throws IOException {
    this.loop = loop;
    selector = Selector.open();
    shifts = new Shifts(threadName, this::readBatch);
    hasErrand = shifts::hasErrand;
  }

  public void start() {
    shifts.start();
  }

  /**
   * Takes a task to run as soon as this turn of the loop is over, if the caller is the reader and
   * its other thread is free to read meanwhile.
   */
  public boolean offerErrand(Runnable task) {
    return shifts.offerErrand(task);
  }

  /** The threads that errands run on. After {@link #stop}, each ends once it has none. */
  public List<Thread> threads() {
    return shifts.threads();
  }

  /** Starts to read a socket. */
  public void add(DatagramChannel socket, DatagramHandler handler) throws IOException {
    socket.register(selector, SelectionKey.OP_READ, new Source(socket, handler));
    selector.wakeup();
  }

  /** Closes a socket. Its descriptor is freed as soon as the reader's thread has let go of it. */
  public void remove(DatagramChannel socket) {
    UdpSockets.close(socket);
    selector.wakeup();
  }

  /** Ends the reading, and waits for that. */
  public void stop() {
    shifts.stop(selector::wakeup);
    UdpSockets.close(selector);
  }

  private void readBatch() {
    try {
      if (owesTurn) {
        // The listener went first. What it put off, such as an ACK, comes before more reading.
        owesTurn = false;
        loop.standIn(() -> false);
        return; // That turn too may have found an errand.
      }
      selector.select(key -> ((Source) key.attachment()).read());
      if (published > 0) {
        owesTurn = !loop.standIn(hasErrand);
        napInAFlood(published);
        published = 0;
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      LOG.error("Waiting for datagrams failed", e);
      LockSupport.parkNanos(FAILURE_PAUSE_NANOS);
    }
  }

  /**
   * In a lasting flood, being woken for each datagram costs more than reading it. So the reader
   * then takes short naps, and reads many at a time, as a network card's driver does.
   */
  private void napInAFlood(int datagrams) {
    long nowMicros = Clock.nowMicros();
    floodDatagrams += datagrams;
    long spanMicros = nowMicros - floodStartMicros;
    if (spanMicros >= FLOOD_SPAN_MICROS) {
      flooded = floodDatagrams * FLOOD_GAP_MICROS >= spanMicros;
      floodStartMicros = nowMicros;
      floodDatagrams = 0;
    }
    if (flooded && datagrams < DATAGRAMS_PER_TURN && !shifts.hasErrand()) {
      LockSupport.parkNanos(FLOOD_NAP_NANOS);
    }
  }

  private final class Source {
    private final DatagramChannel socket;
    private final DatagramHandler handler;
    private final AtomicReference<@Nullable IOException> unreported = new AtomicReference<>();
    private int errorsInARow;

    Source(DatagramChannel socket, DatagramHandler handler) {
      this.socket = socket;
      this.handler = handler;
    }

    void read() {
      for (int turn = 0; turn < DATAGRAMS_PER_TURN && socket.isOpen(); turn++) {
        try {
          buffer.clear();
          InetSocketAddress from = (InetSocketAddress) socket.receive(buffer);
          errorsInARow = 0;
          if (from == null) {
            return;
          }
          publish(from, Clock.nowMicros());
        } catch (IOException e) {
          if (++errorsInARow == ERRORS_IN_A_ROW_WHEN_BROKEN) {
            UdpSockets.close(socket);
          }
          report(e);
        }
      }
    }

    /** While the ring is full, datagrams wait in the socket's buffer, and past that are lost. */
    private void publish(InetSocketAddress from, long arrivalMicros) {
      buffer.flip();
      if (buffer.hasRemaining() && buffer.remaining() <= EventLoop.MAX_DATAGRAM_BYTES) {
        while (shifts.isRunning() && !loop.offer(handler, buffer, from, arrivalMicros)) {
          loop.wake();
          LockSupport.parkNanos(FULL_RING_PAUSE_NANOS);
        }
        published++;
        if (LongHeader.startsWith(buffer.get(0))) {
          loop.wake(); // A handshake takes too long for this thread.
        }
      }
    }

    private void report(IOException error) {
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
}
