package dev.punctual.lab.internal.blocks;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.PrintWriter;
import java.util.function.IntFunction;

/** Prints a line every second from a thread of its own, so that a slow terminal delays no block. */
public final class Progress implements AutoCloseable {
  private final Thread thread;

  private Progress(Thread thread) {
    this.thread = thread;
  }

  /** Starts to print what {@code line} gives for each second, counted from 1. */
  public static Progress start(PrintWriter out, IntFunction<String> line) {
    Thread thread = new Thread(() -> print(out, line), "punctual-progress");
    thread.setDaemon(true);
    thread.start();
    return new Progress(thread);
  }

  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join(1000);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private static void print(PrintWriter out, IntFunction<String> line) {
    long startNanos = System.nanoTime();
    try {
      for (int second = 1; !Thread.interrupted(); second++) {
        NANOSECONDS.sleep(startNanos + SECONDS.toNanos(second) - System.nanoTime());
        out.println(line.apply(second));
        out.flush();
      }
    } catch (InterruptedException over) {
      // The run has ended.
    }
  }
}
