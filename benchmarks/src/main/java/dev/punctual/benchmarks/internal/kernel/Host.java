package dev.punctual.benchmarks.internal.kernel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * A thread in a new network namespace. The sockets, threads and processes that it makes are in that
 * namespace too, which goes when the last of them does.
 */
final class Host implements AutoCloseable {
  private static final int CLONE_NEWNET = 0x40000000;

  private final ExecutorService thread = Executors.newSingleThreadExecutor();

  Host() throws IOException, InterruptedException {
    call(() -> Libc.unshare(CLONE_NEWNET));
    sh("ip link set lo up");
  }

  /** What {@code ip} takes to name the namespace. */
  String id() throws IOException, InterruptedException {
    return call(() -> "" + Files.readSymbolicLink(Path.of("/proc/thread-self")).getFileName());
  }

  <T> T call(Callable<T> work) throws IOException, InterruptedException {
    try {
      return thread.submit(work).get();
    } catch (ExecutionException failed) {
      throw new IOException(failed.getCause());
    }
  }

  /** Runs shell commands, up to the first that fails. */
  void sh(String... commands) throws IOException, InterruptedException {
    String script = String.join("; ", commands);
    Process shell =
        call(() -> new ProcessBuilder("sh", "-ec", script).redirectErrorStream(true).start());
    String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
    if (shell.waitFor() != 0) {
      throw new IOException("'" + script + "' failed: " + output.strip());
    }
  }

  @Override
  public void close() {
    thread.shutdownNow();
  }
}
