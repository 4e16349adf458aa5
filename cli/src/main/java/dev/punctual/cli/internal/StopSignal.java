package dev.punctual.cli.internal;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;

/**
 * Turns SIGINT and SIGTERM into an interrupt of the command's thread, so that it closes its
 * connections and files as on any other exit. A server, which has no other way to end, catches the
 * interrupt and succeeds.
 */
public final class StopSignal {
  private static final Duration GRACE = Duration.ofSeconds(5);
  private static volatile Duration extraGrace = Duration.ZERO;

  private StopSignal() {}

  /** Gives the command this much longer to end after a signal. */
  public static void allow(Duration extra) {
    extraGrace = extra;
  }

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
    long graceMillis = GRACE.plus(extraGrace).toMillis();
    if (status.completeOnTimeout(Failures.STOPPED, graceMillis, TimeUnit.MILLISECONDS).join()
        == 0) {
      // Otherwise the JVM reports the signal, as 128 plus its number.
      Runtime.getRuntime().halt(0);
    }
  }
}
