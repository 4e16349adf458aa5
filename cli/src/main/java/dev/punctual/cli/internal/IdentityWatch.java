package dev.punctual.cli.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.punctual.Identity;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Renews a server's identity when its files change. It compares their contents twice a second,
 * which also sees through the swapped links of certbot and Kubernetes.
 */
public final class IdentityWatch implements AutoCloseable {
  private static final long CHECK_GAP_MILLIS = 500;
  private static final int MOST_BYTES_COMPARED = 4 << 20;

  private final List<Path> files;
  private final Supplier<Identity> load;
  private final Consumer<Identity> server;
  private final PrintWriter out;
  private final PrintWriter err;
  private final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "identity-watch"));
  private String fingerprint;
  private List<ByteBuffer> loaded = List.of();
  private List<ByteBuffer> lastSeen = List.of();

  IdentityWatch(
      List<Path> files,
      Supplier<Identity> load,
      Identity first,
      Consumer<Identity> server,
      PrintWriter out,
      PrintWriter err) {
    this.files = files;
    this.load = load;
    fingerprint = first.fingerprint();
    this.server = server;
    this.out = out;
    this.err = err;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The check reports its own failures.
  IdentityWatch start() {
    if (!files.isEmpty()) {
      clock.scheduleWithFixedDelay(this::check, 0, CHECK_GAP_MILLIS, MILLISECONDS);
    }
    return this;
  }

  /** Acts once on files that have stayed the same since the last check, so never on half a pair. */
  void check() {
    List<ByteBuffer> contents = files.stream().map(IdentityWatch::contentsOf).toList();
    boolean settled = contents.equals(lastSeen);
    lastSeen = contents;
    if (settled && !contents.equals(loaded)) {
      loaded = contents;
      renew();
    }
  }

  @Override
  public void close() {
    clock.shutdownNow();
  }

  private void renew() {
    try {
      Identity identity = load.get();
      server.accept(identity);
      if (!identity.fingerprint().equals(fingerprint)) {
        fingerprint = identity.fingerprint();
        out.println("renewed the certificate; its fingerprint is " + fingerprint);
        out.flush();
      }
    } catch (RuntimeException bad) {
      err.println("warning: keeping the present certificate: " + bad.getMessage());
      err.flush();
    }
  }

  private static ByteBuffer contentsOf(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return ByteBuffer.wrap(in.readNBytes(MOST_BYTES_COMPARED));
    } catch (IOException missing) {
      return ByteBuffer.allocate(0); // Loading it says what is wrong.
    }
  }
}
