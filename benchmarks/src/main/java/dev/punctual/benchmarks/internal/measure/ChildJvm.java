package dev.punctual.benchmarks.internal.measure;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.Trust;
import dev.punctual.benchmarks.internal.pipe.Loopback;
import dev.punctual.internal.socket.SocketsChoice;
import java.io.BufferedReader;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;

/** A server in a JVM of its own, whose memory and processor time are not the clients'. */
public final class ChildJvm implements AutoCloseable {
  private final Process process;
  private final BufferedReader answers;
  private final InetSocketAddress address;
  private final Trust trust;

  /** Starts a class whose {@code main} calls {@link #serve}. */
  public ChildJvm(Class<?> main, List<String> jvmOptions) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add("-XX:+ExitOnOutOfMemoryError");
    command.add(
        "-D" + SocketsChoice.PROPERTY + "=" + System.getProperty(SocketsChoice.PROPERTY, "auto"));
    command.addAll(jvmOptions);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    answers = process.inputReader(US_ASCII);
    address = new InetSocketAddress(Loopback.ANY_PORT.getAddress(), Integer.parseInt(nextLine()));
    trust = Trust.pinned(nextLine());
  }

  /** The child's side: until its input ends, answers each byte with the figure of that index. */
  public static void serve(Server server, Identity identity, LongSupplier... figures)
      throws IOException {
    System.out.println(server.localAddress().getPort());
    System.out.println(identity.fingerprint());
    for (int index; (index = System.in.read()) >= 0; ) {
      System.out.println(figures[index].getAsLong());
    }
  }

  public InetSocketAddress address() {
    return address;
  }

  public Trust trust() {
    return trust;
  }

  /** The processor time of all its threads, the compiler's and the kernel's share included. */
  public long cpuNanos() throws IOException {
    return process.info().totalCpuDuration().orElseThrow(ChildJvm::ended).toNanos();
  }

  /** One of the figures that it gave to {@link #serve}. */
  public long figure(int index) throws IOException {
    process.getOutputStream().write(index);
    process.getOutputStream().flush();
    return Long.parseLong(nextLine());
  }

  @Override
  public void close() {
    process.destroyForcibly();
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
}
