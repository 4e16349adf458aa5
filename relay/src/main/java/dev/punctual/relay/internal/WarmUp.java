package dev.punctual.relay.internal;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.LongSupplier;

/** Tells whether the JVM is still compiling the relay, which makes it several times as fast. */
public final class WarmUp {
  /** Long enough to hold the end of even a large compilation, which is when that is counted. */
  private static final long WINDOW_MICROS = 2_000_000;

  private static final int LEAST_COMPILING_PERCENT = 25;

  private final LongSupplier compilerMillis;
  private long windowStartMicros = -WINDOW_MICROS;
  private long millisAtWindowStart;
  private boolean underWay;

  /** Takes the time for which the compiler has worked in all. */
  public WarmUp(LongSupplier compilerMillis) {
    this.compilerMillis = compilerMillis;
  }

  /** This JVM's. One that does not tell counts as warm. */
  public static WarmUp ofThisJvm() {
    CompilationMXBean compiler =
        ModuleLayer.boot().findModule("java.management").isPresent()
            ? ManagementFactory.getCompilationMXBean()
            : null;
    return new WarmUp(
        compiler != null && compiler.isCompilationTimeMonitoringSupported()
            ? compiler::getTotalCompilationTime
            : () -> 0);
  }

  /** Call it often. */
  void review(long nowMicros) {
    long spanMicros = nowMicros - windowStartMicros;
    if (spanMicros >= WINDOW_MICROS) {
      long millis = compilerMillis.getAsLong();
      long compilingMicros = 1000 * (millis - millisAtWindowStart);
      underWay =
          100 * compilingMicros
              >= LEAST_COMPILING_PERCENT * Math.min(spanMicros, 2 * WINDOW_MICROS);
      windowStartMicros = nowMicros;
      millisAtWindowStart = millis;
    }
  }

  boolean isUnderWay() {
    return underWay;
  }
}
