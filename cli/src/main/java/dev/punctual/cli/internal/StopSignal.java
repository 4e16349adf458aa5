package dev.punctual.cli.internal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * Turns SIGINT and SIGTERM into an interrupt of the command's thread, so that it closes its
 * connections and files as on any other exit. A server, which has no other way to end, catches the
 * interrupt and succeeds.
 */
public final class StopSignal {
  private static final long GRACE_SECONDS = 5;

  private StopSignal() {}

  /** Runs a command on this thread, and returns its exit status. */
  public static int interrupting(IntSupplier command) {
    CompletableFuture<Integer> status = new CompletableFuture<>();
    Thread commandThread = Thread.currentThread();
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> stop(commandThread, status), "punctual-stop"));
    try {
      status.complete(command.getAsInt());
    } catch (OutOfMemoryError exhausted) {
      System.err.println(
          "punctual: out of memory; give Java more, as in PUNCTUAL_JAVA_OPTS=-Xmx8g");
    } finally {
      status.complete(Failures.FAILED);
    }
    return status.join();
  }

  private static void stop(Thread commandThread, CompletableFuture<Integer> status) {
    if (status.isDone()) {
      return;
    }
    commandThread.interrupt();
    if (status.completeOnTimeout(Failures.STOPPED, GRACE_SECONDS, TimeUnit.SECONDS).join() == 0) {
      // Otherwise the JVM reports the signal, as 128 plus its number.
      Runtime.getRuntime().halt(0);
    }
  }
}
