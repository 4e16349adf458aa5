package dev.punctual.benchmarks.internal.kernel;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;

/** Joins two hosts by TUN devices, and delays each packet. Not every kernel has netem. */
final class Cable implements AutoCloseable {
  static final String DEVICE = "cable";

  private static final int READ_WRITE_NONBLOCK_CLOEXEC = 0x2 | 0x800 | 0x80000;
  private static final long TUNSETIFF = 0x400454caL;
  private static final short TUN_WITHOUT_PACKET_INFO = 0x1001;
  private static final int POLLIN = 1;
  private static final int POLL_MILLIS = 100;

  private final ExecutorService readers = Executors.newFixedThreadPool(2);
  private final ScheduledExecutorService writer = Executors.newSingleThreadScheduledExecutor();
  private final int near;
  private final int far;

  Cable(Host one, Host other, Duration delay) throws IOException, InterruptedException {
    near = one.call(Cable::openDevice);
    far = other.call(Cable::openDevice);
    readers.execute(() -> carry(near, far, delay));
    readers.execute(() -> carry(far, near, delay));
  }

  @Override
  public void close() {
    try {
      readers.shutdownNow();
      readers.awaitTermination(Long.MAX_VALUE, NANOSECONDS);
      writer.shutdownNow();
      writer.awaitTermination(Long.MAX_VALUE, NANOSECONDS);
      Libc.close(near);
      Libc.close(far);
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
  }

  private static int openDevice() {
    int descriptor = Libc.open("/dev/net/tun", READ_WRITE_NONBLOCK_CLOEXEC);
    ByteBuffer request = ByteBuffer.allocate(40).order(ByteOrder.nativeOrder());
    request.put(DEVICE.getBytes(US_ASCII)).putShort(16, TUN_WITHOUT_PACKET_INFO);
    Libc.ioctl(descriptor, TUNSETIFF, request.array());
    return descriptor;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A write that fails is a lost packet.
  private void carry(int from, int to, Duration delay) {
    ByteBuffer buffer = ByteBuffer.allocateDirect(2048);
    while (!Thread.currentThread().isInterrupted()) {
      int sizeBytes = (int) Libc.read(from, buffer, buffer.capacity());
      if (sizeBytes <= 0) {
        Libc.poll(new int[] {from, POLLIN}, 1, POLL_MILLIS);
        continue;
      }
      byte[] packet = new byte[sizeBytes];
      buffer.get(0, packet);
      writer.schedule(() -> Libc.write(to, packet, sizeBytes), delay.toNanos(), NANOSECONDS);
    }
  }
}
