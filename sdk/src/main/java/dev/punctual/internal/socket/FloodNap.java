package dev.punctual.internal.socket;

import java.util.concurrent.locks.LockSupport;

/**
 * In a lasting flood, being woken for each datagram costs more than reading it. So the reader then
 * takes short naps, and reads many at a time, as a network card's driver does.
 */
final class FloodNap {
  /** A flood is a datagram at least this often, over a span: 300 Mbit/s of full packets. */
  private static final long GAP_MICROS = 40;

  private static final long SPAN_MICROS = 10_000;
  private static final long NAP_NANOS = 100_000;

  private long spanStartMicros;
  private long spanDatagrams;
  private boolean flooded;

  void afterReading(int datagrams, long nowMicros) {
    spanDatagrams += datagrams;
    long spanMicros = nowMicros - spanStartMicros;
    if (spanMicros >= SPAN_MICROS) {
      flooded = spanDatagrams * GAP_MICROS >= spanMicros;
      spanStartMicros = nowMicros;
      spanDatagrams = 0;
    }
    if (flooded && datagrams < JdkSocket.BATCH_DATAGRAMS) {
      LockSupport.parkNanos(NAP_NANOS);
    }
  }
}
