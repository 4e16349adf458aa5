package dev.punctual.internal.socket.tcp;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;

/**
 * The one thread that opens and reads a client's or server's tunnels. It alone touches the selector
 * and its keys, since on Android those wait for {@code select} to return.
 */
public final class TcpThread {
  private static final Logger LOG = new LoggerImpl(TcpThread.class.getName());
  private static final long FAILURE_PAUSE_NANOS = 100_000_000;

  /** Two TLS records. It is also the most that one tunnel is read before the others' turn. */
  private static final int BUFFER_BYTES = 34 << 10;

  private record Alarm(long dueMicros, Runnable task) {}

  // It reads one stream at a time, so all share these.
  final ByteBuffer received = ByteBuffer.allocate(BUFFER_BYTES);
  final ByteBuffer decrypted = ByteBuffer.allocate(BUFFER_BYTES);

  /** For TLS handshakes, which would hold up the open tunnels. A stream has one task at most. */
  final ThreadPoolExecutor slowTasks;

  private final Selector selector = Selector.open();
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final Queue<Alarm> alarms =
      new PriorityQueue<>(Comparator.comparingLong(Alarm::dueMicros));
  private final Thread thread;
  private volatile boolean stopping;

  /** Starts the thread. */
  public TcpThread(String name) throws IOException {
    slowTasks =
        new ThreadPoolExecutor(
            0, 1, 1, SECONDS, new LinkedBlockingQueue<>(), task -> daemon(task, name + "-tls"));
    thread = daemon(this::run, name);
    thread.start();
  }

  /** Has it close every channel and end. */
  public void stop() {
    stopping = true;
    wake();
  }

  /** Waits until the ports are free and no receiver is called. */
  public void awaitEnd() {
    Threads.join(thread);
  }

  /** Any thread may call this. */
  void execute(Runnable task) {
    tasks.add(task);
    wake();
  }

  void runAfter(long delayMicros, Runnable task) {
    alarms.add(new Alarm(Clock.nowMicros() + delayMicros, task));
  }

  SelectionKey register(SelectableChannel channel, int operations, Runnable onReady)
      throws ClosedChannelException {
    return channel.register(selector, operations, onReady);
  }

  /** Closes what has nothing left to lose. */
  static void close(Closeable closeable) {
    try {
      closeable.close();
    } catch (IOException e) {
      LOG.debug(() -> "Closing failed: " + e);
    }
  }

  /** Android's closed selector throws here. */
  private synchronized void wake() {
    if (selector.isOpen()) {
      selector.wakeup();
    }
  }

  private void run() {
    while (!stopping || !tasks.isEmpty()) {
      try {
        takeTurn();
      } catch (Throwable e) {
        Threads.logFailure(LOG, "Serving the TCP tunnels failed", e);
        LockSupport.parkNanos(FAILURE_PAUSE_NANOS);
      }
    }
    slowTasks.shutdownNow();
    for (SelectionKey key : selector.keys().toArray(new SelectionKey[0])) {
      close(key.channel());
    }
    synchronized (this) {
      close(selector);
    }
  }

  private void takeTurn() throws IOException {
    Thread.interrupted(); // A stray interrupt would turn waiting into spinning.
    if (stopping || !tasks.isEmpty()) {
      selector.selectNow();
    } else if (alarms.isEmpty()) {
      selector.select();
    } else {
      selector.select(Math.max(1, (alarms.element().dueMicros() - Clock.nowMicros()) / 1000 + 1));
    }
    try {
      for (SelectionKey key : selector.selectedKeys()) {
        ((Runnable) key.attachment()).run();
      }
    } finally {
      selector.selectedKeys().clear();
    }
    for (Runnable task; (task = tasks.poll()) != null; ) {
      task.run();
    }
    while (!alarms.isEmpty() && alarms.element().dueMicros() <= Clock.nowMicros()) {
      alarms.remove().task().run();
    }
  }

  private static Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }
}
