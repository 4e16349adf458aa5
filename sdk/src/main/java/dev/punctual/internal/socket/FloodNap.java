package dev.punctual.internal.socket;

import java.util.concurrent.locks.LockSupport;

/**
 * In a lasting flood, being woken for each datagram costs more than reading it. So whoever reads
 * then takes short naps, and reads many at a time, as a network card's driver does.
 */
public final class FloodNap {
  /** A flood is a datagram at least this often, over a span: 300 Mbit/s of full packets. */
  private static final long GAP_MICROS = 40;

  private static final long SPAN_MICROS = 10_000;

  /** A nap gathers this many, which fit the buffer that Linux allows by default. */
  private static final int NAP_DATAGRAMS = 128;

  /** A datagram waits this much longer, and a reader thread times it that much too late. */
  private static final long LONGEST_NAP_MICROS = 400;

  private long spanStartMicros;
  private long spanDatagrams;
  private long napMicros;

  /** Counts what a read brought, and returns whether that belongs to a flood. */
  public boolean onRead(int datagrams, long nowMicros) {
    spanDatagrams += datagrams;
    long spanMicros = nowMicros - spanStartMicros;
    if (spanMicros >= SPAN_MICROS) {
      boolean flooded = spanDatagrams * GAP_MICROS >= spanMicros;
      napMicros =
          flooded ? Math.min(LONGEST_NAP_MICROS, NAP_DATAGRAMS * spanMicros / spanDatagrams) : 0;
      spanStartMicros = nowMicros;
      spanDatagrams = 0;
    }
    return napMicros > 0 && datagrams > 0;
  }

  public void take(long atMostMicros) {
    LockSupport.parkNanos(1000 * Math.min(napMicros, atMostMicros));
  }
}
