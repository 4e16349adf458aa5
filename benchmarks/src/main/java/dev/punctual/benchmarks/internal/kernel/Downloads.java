package dev.punctual.benchmarks.internal.kernel;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;

/** Endless TCP transfers to one host, and a count of what has arrived. */
final class Downloads implements AutoCloseable {
  private static final int BUFFER_BYTES = 64 * 1024;

  private final ServerSocketChannel listener;
  private final ExecutorService ends = Executors.newCachedThreadPool();
  private final AtomicLong bytes = new AtomicLong();

  Downloads(InetSocketAddress address) throws IOException {
    listener = ServerSocketChannel.open().bind(address);
  }

  void startFrom(Host sender) throws IOException, InterruptedException {
    SocketAddress address = listener.getLocalAddress();
    SocketChannel out = sender.call(SocketChannel::open);
    // Closing then discards what is unsent, and does not keep the namespace alive.
    out.setOption(StandardSocketOptions.SO_LINGER, 0);
    ends.execute(() -> send(out, address));
    ends.execute(this::receive);
  }

  long bytes() {
    return bytes.get();
  }

  @Override
  public void close() throws IOException {
    ends.shutdownNow();
    listener.close();
  }

  private static void send(SocketChannel out, SocketAddress address) {
    ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_BYTES);
    try (out) {
      out.connect(address);
      while (out.isOpen()) {
        out.write(buffer.clear());
      }
    } catch (IOException over) {
      // The run has ended. A transfer that failed sooner shows in its rate.
    }
  }

  private void receive() {
    ByteBuffer buffer = ByteBuffer.allocateDirect(BUFFER_BYTES);
    try (SocketChannel in = listener.accept()) {
      while (in.read(buffer.clear()) >= 0) {
        bytes.addAndGet(buffer.position());
      }
    } catch (IOException over) {
      // As above.
    }
  }
}
