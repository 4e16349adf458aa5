package dev.punctual.internal.loop;

import org.jitsi.utils.logging2.Logger;

/** What the SDK's own threads share. */
public final class Threads {
  private Threads() {}

  /** Logs without ever throwing: a thread that is out of memory must live to see it freed. */
  public static void logFailure(Logger log, String what, Throwable cause) {
    try {
      log.error(what, cause);
    } catch (Throwable unloggable) {
      // There is nobody left to tell.
    }
  }

  /** Waits for a thread that is sure to end. An interrupt is kept for the caller. */
  public static void join(Thread thread) {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
