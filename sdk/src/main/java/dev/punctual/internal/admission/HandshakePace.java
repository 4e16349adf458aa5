package dev.punctual.internal.admission;

/** Holds new clients to a quarter of a busy loop's time. They may have all of an idle one's. */
final class HandshakePace {
  /** A round of the loop that takes longer had work for the connections. */
  private static final long IDLE_ROUND_MICROS = 100;

  private static final int REST_PER_WORK = 3;

  private long restUntilMicros = Long.MIN_VALUE;
  private long roundStartMicros;

  /** Asked once in each round of the loop. */
  boolean allowsTurn(long nowMicros) {
    boolean idle = nowMicros - roundStartMicros <= IDLE_ROUND_MICROS;
    roundStartMicros = nowMicros;
    return idle || nowMicros >= restUntilMicros;
  }

  void onTurn(long startMicros, long endMicros) {
    roundStartMicros = endMicros;
    restUntilMicros = endMicros + REST_PER_WORK * (endMicros - startMicros);
  }
}
