package dev.punctual.desktop.internal.fleet;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BooleanSupplier;

/** A server in a process of its own, which can be stopped and started again. */
final class Daemon implements AutoCloseable {
  private static final long PATIENCE_SECONDS = 60;

  private final List<String> command;
  private final Path log;
  private final String readyWords;
  private Process process;
  private int logStart;

  Daemon(Path log, String readyWords, List<String> command) {
    this.log = log;
    this.readyWords = readyWords;
    this.command = command;
  }

  static Daemon redis(Path folder, int port, String password) throws IOException {
    Path settings =
        Files.writeString(
            folder.resolve("redis.conf"),
            "bind 127.0.0.1\nport %d\nsave \"\"\ndir %s\nrequirepass %s\n"
                .formatted(port, folder, password));
    return new Daemon(
        folder.resolve("redis.log"),
        "Ready to accept",
        List.of("redis-server", settings.toString()));
  }

  /** A port of loopback that is free for both UDP and TCP. */
  static int freePort() throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket tcp = new ServerSocket(0, 1, loopback);
        DatagramSocket udp = new DatagramSocket(tcp.getLocalPort(), loopback)) {
      return udp.getLocalPort();
    }
  }

  static void await(String what, BooleanSupplier condition) throws InterruptedException {
    long endNanos = System.nanoTime() + SECONDS.toNanos(PATIENCE_SECONDS);
    while (!condition.getAsBoolean()) {
      assertThat(System.nanoTime()).as("the wait until " + what).isLessThan(endNanos);
      Thread.sleep(20);
    }
  }

  void launch() throws IOException {
    logStart = Files.exists(log) ? log().length() : 0;
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log.toFile()))
            .start();
  }

  void awaitReady() throws InterruptedException {
    await(log + " is ready", () -> log().indexOf(readyWords, logStart) >= 0 || !process.isAlive());
    assertThat(process.isAlive()).as(log()).isTrue();
  }

  void start() throws IOException, InterruptedException {
    launch();
    awaitReady();
  }

  /** Sends a signal, such as {@code STOP}. */
  void signal(String name) throws IOException, InterruptedException {
    new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor();
  }

  int awaitExit() throws InterruptedException {
    return process.waitFor();
  }

  /** All that it has printed, in every run. */
  String log() {
    try {
      return Files.readString(log);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Kills it. */
  @Override
  public void close() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }
}
