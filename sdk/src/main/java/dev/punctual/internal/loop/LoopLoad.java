package dev.punctual.internal.loop;

/** How hard a loop has worked over its last tenth of a second. Any thread may read it. */
public final class LoopLoad {
  static final long WINDOW_MICROS = 100_000;

  private record Window(long endMicros, int busyPercent, long lagMicros) {}

  private volatile Window last = new Window(0, 0, 0);
  private volatile long turnStartMicros = Clock.NEVER;
  private long busyMicros;
  private long waitedMicros;
  private long waits;

  /** The share of the time for which it was awake, waiting for a processor included. */
  public int busyPercent(long nowMicros) {
    return isStuck(nowMicros) ? 100 : hasSlept(nowMicros) ? 0 : last.busyPercent();
  }

  /** How long datagrams and timers waited for it on average, or how long it has been stuck. */
  public long lagMicros(long nowMicros) {
    long turnMicros = nowMicros - turnStartMicros;
    return turnMicros > WINDOW_MICROS ? turnMicros : hasSlept(nowMicros) ? 0 : last.lagMicros();
  }

  void onTurnStart(long nowMicros) {
    turnStartMicros = nowMicros;
  }

  /** This turn takes on something that has been ready since then. */
  void onReadySince(long readyMicros) {
    waitedMicros += Math.max(0, turnStartMicros - readyMicros);
    waits++;
  }

  void onTurnEnd(long nowMicros) {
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
  }

  boolean isStuck(long nowMicros) {
    return nowMicros - turnStartMicros > WINDOW_MICROS;
  }

  boolean hasSlept(long nowMicros) {
    return nowMicros - last.endMicros() > 3 * WINDOW_MICROS;
  }
}
