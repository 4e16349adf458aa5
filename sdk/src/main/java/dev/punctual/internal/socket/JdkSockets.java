package dev.punctual.internal.socket;

import dev.punctual.PathSpec;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's UDP sockets, which pass one datagram in a system call and know no ECN. One thread reads
 * them all. It does nothing else, so that arrival times stay true while the loop is busy.
 */
public final class JdkSockets implements Sockets {
  private static final Logger LOG = new LoggerImpl(JdkSockets.class.getName());
  private static final long FAILURE_PAUSE_NANOS = 100_000_000;

  final int trafficClass;

  private final Selector selector;
  private final Thread reader;
  private final Set<JdkSocket> open = ConcurrentHashMap.newKeySet();
  // Android's register waits for select to return, so only the reader may call it.
  private final Queue<JdkSocket> unregistered = new ConcurrentLinkedQueue<>();
  // The spare byte shows that a datagram was cut short.
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(MAX_DATAGRAM_BYTES + 1);
  private final FloodNap nap = new FloodNap();
  private volatile boolean closed;

  /** Starts the reader. */
  public JdkSockets(String threadName, int trafficClass) throws IOException {
    this.trafficClass = trafficClass;
    selector = Selector.open();
    reader = new Thread(this::read, threadName);
    reader.setDaemon(true);
    reader.start();
  }

  @Override
  public Socket listen(InetSocketAddress local, Receiver receiver) throws IOException {
    return Sockets.bindOrExplain(
        local,
        () ->
            local.getAddress().isAnyLocalAddress()
                ? new WildcardSocket(this, local, receiver)
                : startReading(JdkSocket.bind(this, local, false, receiver)));
  }

  @Override
  public Socket connect(@Nullable InetAddress local, InetSocketAddress remote, Receiver receiver)
      throws IOException {
    return startReading(JdkSocket.connect(this, local, remote, receiver));
  }

  /** Like {@link #connect}, with the channel that the application has put in {@code spec}. */
  public Socket adopt(PathSpec spec, InetSocketAddress remote, Receiver receiver)
      throws IOException {
    return startReading(JdkSocket.adopt(this, spec.channel().orElseThrow(), remote, receiver));
  }

  /** Closes the channel of a path that could not be added, if it has one. */
  public static void discard(PathSpec spec) {
    spec.channel().ifPresent(Channels::close);
  }

  /** These sockets hold nothing back. */
  @Override
  public void flush() {}

  @Override
  public void close() {
    closed = true;
    selector.wakeup();
    Threads.join(reader);
    open.forEach(JdkSocket::close);
    Channels.close(selector);
  }

  JdkSocket startReading(JdkSocket socket) {
    open.add(socket);
    unregistered.add(socket);
    selector.wakeup();
    return socket;
  }

  /** A closed channel keeps its port until the selector has let go of it. */
  void onClosed(JdkSocket socket) {
    open.remove(socket);
    if (!closed) {
      selector.wakeup();
    }
  }

  private void read() {
    while (!closed) {
      try {
        readBatches();
      } catch (Throwable e) {
        Threads.logFailure(LOG, "Waiting for datagrams failed", e);
        LockSupport.parkNanos(FAILURE_PAUSE_NANOS);
      }
    }
  }

  private void readBatches() throws IOException {
    for (JdkSocket socket; (socket = unregistered.peek()) != null; unregistered.remove()) {
      socket.register(selector);
    }
    Thread.interrupted(); // A stray interrupt would turn waiting into spinning.
    selector.select();
    Set<SelectionKey> ready = selector.selectedKeys();
    int datagrams = 0;
    for (SelectionKey key : ready) {
      datagrams += ((JdkSocket) key.attachment()).readBatch(buffer);
    }
    ready.clear();
    if (nap.onRead(datagrams, Clock.nowMicros()) && datagrams < JdkSocket.BATCH_DATAGRAMS) {
      nap.take(Clock.NEVER);
    }
  }
}
