package dev.punctual.benchmarks.internal.crowd;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Identity;
import dev.punctual.ReceivedBlock;
import dev.punctual.Server;
import dev.punctual.ServerCounter;
import dev.punctual.Trust;
import dev.punctual.benchmarks.internal.measure.ChildJvm;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.pipe.Loopback;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** A server with default settings that sends each block back, in a JVM with a heap of its own. */
public final class EchoServer implements AutoCloseable {
  /** What the server holds, and how many connections it has closed for memory. */
  public record Load(long liveHeapBytes, long budgetUsedBytes, long closedForMemory) {}

  /** The listener sleeps for a second on a block of this size, while its connection is open. */
  static final int SLOW_BLOCK_BYTES = 1_379;

  private final ChildJvm jvm;

  public EchoServer(int heapMegabytes) throws IOException {
    jvm = new ChildJvm(EchoServer.class, List.of("-Xmx" + heapMegabytes + "m"));
  }

  public static void main(String[] unused) throws IOException {
    Identity identity = Identity.selfSigned("localhost");
    try (Server server = Server.builder(identity).listen(Loopback.ANY_PORT, Echo::new)) {
      ChildJvm.serve(
          server,
          identity,
          Jvm::liveHeapBytes,
          () -> server.count(ServerCounter.MEMORY_USED_BYTES),
          () -> server.count(ServerCounter.CLOSED_FOR_MEMORY));
    }
  }

  public InetSocketAddress address() {
    return jvm.address();
  }

  public Trust trust() {
    return jvm.trust();
  }

  public long cpuNanos() throws IOException {
    return jvm.cpuNanos();
  }

  /** Pauses the server for a full collection. */
  public Load load() throws IOException {
    return new Load(jvm.figure(0), jvm.figure(1), jvm.figure(2));
  }

  @Override
  public void close() {
    jvm.close();
  }

  private static final class Echo implements ConnectionListener {
    @Override
    public void onBlock(Connection connection, ReceivedBlock block) {
      if (block.sizeBytes() != SLOW_BLOCK_BYTES) {
        connection.send(block.data(), block.delivery());
      } else if (connection.isOpen()) {
        LockSupport.parkNanos(SECONDS.toNanos(1));
      }
    }
  }
}
