package dev.punctual.benchmarks.internal.crowd;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Identity;
import dev.punctual.ReceivedBlock;
import dev.punctual.Server;
import dev.punctual.ServerCounter;
import dev.punctual.Trust;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.pipe.Loopback;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** A server with default settings that sends each block back, in a JVM with a heap of its own. */
public final class EchoServer implements AutoCloseable {
  /** What the server holds, and how many connections it has closed for memory. */
  public record Load(long liveHeapBytes, long budgetUsedBytes, long closedForMemory) {}

  /** The listener sleeps for a second on a block of this size, while its connection is open. */
  static final int SLOW_BLOCK_BYTES = 1_379;

  private final Process process;
  private final BufferedReader answers;
  private final InetSocketAddress address;
  private final Trust trust;

  public EchoServer(int heapMegabytes) throws IOException {
    process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + heapMegabytes + "m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                EchoServer.class.getName())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    answers = process.inputReader(US_ASCII);
    address = new InetSocketAddress(Loopback.ANY_PORT.getAddress(), (int) nextNumber());
    trust = Trust.pinned(nextLine());
  }

  /** Serves until its input ends, and answers each byte of it with a {@link Load}. */
  public static void main(String[] unused) throws IOException {
    Identity identity = Identity.selfSigned("localhost");
    try (Server server = Server.builder(identity).listen(Loopback.ANY_PORT, Echo::new)) {
      System.out.println(server.localAddress().getPort());
      System.out.println(identity.fingerprint());
      while (System.in.read() >= 0) {
        System.out.println(Jvm.liveHeapBytes());
        System.out.println(server.count(ServerCounter.MEMORY_USED_BYTES));
        System.out.println(server.count(ServerCounter.CLOSED_FOR_MEMORY));
      }
    }
  }

  public InetSocketAddress address() {
    return address;
  }

  public Trust trust() {
    return trust;
  }

  public long cpuNanos() throws IOException {
    return process.info().totalCpuDuration().orElseThrow(EchoServer::ended).toNanos();
  }

  /** Pauses the server for a full collection. */
  public Load load() throws IOException {
    process.getOutputStream().write('?');
    process.getOutputStream().flush();
    return new Load(nextNumber(), nextNumber(), nextNumber());
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }

  private long nextNumber() throws IOException {
    return Long.parseLong(nextLine());
  }

  private String nextLine() throws IOException {
    String line = answers.readLine();
    if (line == null || line.contains("OutOfMemoryError")) {
      throw ended();
    }
    return line;
  }

  private static IOException ended() {
    return new IOException("the server has ended, perhaps out of memory");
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
