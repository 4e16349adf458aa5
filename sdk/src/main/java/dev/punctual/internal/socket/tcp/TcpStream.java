package dev.punctual.internal.socket.tcp;

import static java.nio.channels.SelectionKey.OP_CONNECT;
import static java.nio.channels.SelectionKey.OP_READ;
import static java.nio.channels.SelectionKey.OP_WRITE;

import dev.punctual.internal.socket.FourTuple;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One TCP connection. Any thread may write and close; the rest happens on the {@link TcpThread}.
 */
final class TcpStream implements ByteStream {
  /**
   * Bounds the kernel's memory for a peer that does not read. It must hold a round trip's bytes,
   * too, so it is the path's window that keeps the queue short.
   */
  private static final int SEND_BUFFER_BYTES = 256 << 10;

  /** Only the end of one datagram, or a TLS handshake's flight, ever waits here. */
  private static final int MAX_UNSENT_BYTES = 64 << 10;

  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  /** Hears that a stream is closed, by either end. */
  interface Watcher {
    void onClosed(IOException why);
  }

  final TcpThread thread;

  private final SocketChannel channel;
  private final SelectionKey key;
  private final AtomicReference<@Nullable IOException> closedBy = new AtomicReference<>();
  private Reader reader = in -> {};
  private Watcher watcher = why -> {};
  private ByteBuffer unread = NOTHING;
  private @Nullable Runnable pausedFor;
  private ByteBuffer unsent = NOTHING; // Under this object's lock.

  /** Takes over a channel, which it closes if it fails. */
  TcpStream(TcpThread thread, SocketChannel channel) throws IOException {
    this.thread = thread;
    this.channel = channel;
    try {
      channel.configureBlocking(false);
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
      channel.setOption(StandardSocketOptions.SO_SNDBUF, SEND_BUFFER_BYTES);
      key = thread.register(channel, OP_READ, () -> attempt(this::onReady));
    } catch (IOException | RuntimeException e) {
      TcpThread.close(channel);
      throw e;
    }
  }

  void connect(InetSocketAddress remote) {
    attempt(
        () -> {
          if (channel.connect(remote)) {
            reader.onConnected();
          } else {
            key.interestOps(OP_CONNECT);
          }
        });
  }

  FourTuple path() {
    return new FourTuple(
        (InetSocketAddress) channel.socket().getLocalSocketAddress(),
        (InetSocketAddress) channel.socket().getRemoteSocketAddress(),
        true);
  }

  @Override
  public void setReader(Reader reader) {
    this.reader = reader;
  }

  void setWatcher(Watcher watcher) {
    this.watcher = watcher;
  }

  /** Runs a slow task on another thread, and then offers the reader what it has left. */
  void pauseFor(Runnable task) {
    Runnable pending =
        () -> {
          attempt(task::run);
          thread.execute(() -> attempt(this::resume));
        };
    pausedFor = pending;
    chooseOperations();
    thread.slowTasks.execute(pending);
  }

  /** Whether the kernel has yet to take something that was written. */
  synchronized boolean isBlocked() {
    return unsent.hasRemaining();
  }

  @Override
  public synchronized void write(ByteBuffer bytes) throws IOException {
    if (!isBlocked()) {
      Thread.interrupted(); // On Android, an interrupt would close the channel.
      channel.write(bytes);
    }
    if (unsent.remaining() + bytes.remaining() > MAX_UNSENT_BYTES) {
      throw new IOException("the peer does not read");
    } else if (bytes.hasRemaining()) {
      unsent = joined(unsent, bytes);
      thread.execute(() -> attempt(this::chooseOperations));
    }
  }

  boolean isOpen() {
    return closedBy.get() == null;
  }

  /** Throws what closed it, if anything has. */
  void checkOpen() throws IOException {
    IOException why = closedBy.get();
    if (why != null) {
      throw why;
    }
  }

  /** The watcher hears of it later, so never inside its own call. */
  void close(IOException why) {
    if (closedBy.compareAndSet(null, why)) {
      thread.execute(
          () -> {
            TcpThread.close(channel);
            if (pausedFor != null) {
              thread.slowTasks.remove(pausedFor);
            }
            watcher.onClosed(why);
          });
    }
  }

  private void attempt(Step step) {
    try {
      if (isOpen()) {
        step.run();
      }
    } catch (IOException e) {
      close(e);
    } catch (RuntimeException e) {
      close(new IOException(e)); // TLS engines throw these at some bad input.
    }
  }

  private void onReady() throws IOException {
    if (key.isConnectable() && channel.finishConnect()) {
      chooseOperations();
      reader.onConnected();
    }
    if (key.isWritable()) {
      synchronized (this) {
        channel.write(unsent);
        unsent = isBlocked() ? unsent : NOTHING;
      }
      chooseOperations();
    }
    if (key.isReadable() && pausedFor == null) {
      read();
    }
  }

  private void read() throws IOException {
    ByteBuffer in = thread.received.clear().put(unread.duplicate());
    boolean ended = channel.read(in) < 0;
    in.flip();
    Reader called;
    do {
      called = reader;
      called.onBytes(in);
    } while (!called.equals(reader) && in.hasRemaining() && isOpen() && pausedFor == null);
    if (pausedFor == null && (ended || in.remaining() == in.capacity())) {
      throw new EOFException("the peer closed the TCP connection");
    }
    unread = in.hasRemaining() ? joined(NOTHING, in) : NOTHING;
  }

  private void resume() throws IOException {
    pausedFor = null;
    chooseOperations();
    read();
  }

  private void chooseOperations() {
    key.interestOps((pausedFor == null ? OP_READ : 0) | (isBlocked() ? OP_WRITE : 0));
  }

  private static ByteBuffer joined(ByteBuffer first, ByteBuffer second) {
    return ByteBuffer.allocate(first.remaining() + second.remaining())
        .put(first.duplicate())
        .put(second)
        .flip();
  }
}
