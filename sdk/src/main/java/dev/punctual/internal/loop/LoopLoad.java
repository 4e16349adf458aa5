package dev.punctual.internal.loop;

import java.util.function.LongSupplier;

/** Measures a loop, in windows. Only the loop reports to it. */
final class LoopLoad implements LoadGauge {
  static final long WINDOW_MICROS = 100_000;

  private record Window(long endMicros, int busyPercent, long lagMicros) {}

  private final LongSupplier clockMicros;
  private volatile Window last = new Window(0, 0, 0);
  private volatile long turnStartMicros = Clock.NEVER;
  private long busyMicros;
  private long waitedMicros;
  private long waits;

  LoopLoad(LongSupplier clockMicros) {
    this.clockMicros = clockMicros;
  }

  @Override
  public int busyPercent() {
    return isStuck() ? 100 : hasSlept() ? 0 : last.busyPercent();
  }

  @Override
  public long lagMicros() {
    long turnMicros = clockMicros.getAsLong() - turnStartMicros;
    return turnMicros > WINDOW_MICROS ? turnMicros : hasSlept() ? 0 : last.lagMicros();
  }

  void onTurnStart(long nowMicros) {
    turnStartMicros = nowMicros;
  }

  /** This turn takes on something that has been ready since then. */
  void onReadySince(long readyMicros) {
    waitedMicros += Math.max(0, turnStartMicros - readyMicros);
    waits++;
  }

  /** Returns true if that ends a window. */
  boolean onTurnEnd(long nowMicros) {
    busyMicros += nowMicros - turnStartMicros;
    long spanMicros = nowMicros - last.endMicros();
    if (spanMicros >= WINDOW_MICROS) {
      last =
          new Window(
              nowMicros, (int) (100 * busyMicros / spanMicros), waitedMicros / Math.max(1, waits));
      busyMicros = 0;
      waitedMicros = 0;
      waits = 0;
    }
    turnStartMicros = Clock.NEVER;
    return spanMicros >= WINDOW_MICROS;
  }

  boolean isStuck() {
    return clockMicros.getAsLong() - turnStartMicros > WINDOW_MICROS;
  }

  boolean hasSlept() {
    return clockMicros.getAsLong() - last.endMicros() > 3 * WINDOW_MICROS;
  }
}
