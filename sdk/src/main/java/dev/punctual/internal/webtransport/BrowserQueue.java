package dev.punctual.internal.webtransport;

import java.util.Arrays;

/**
 * Finds a queue that stands inside the browser. A browser takes turns among its streams, so each
 * block starts promptly however many are unfinished, and only their ends show the queue.
 */
final class BrowserQueue {
  /** The quickest of several counts, since a resent packet delays single blocks. */
  private static final int BLOCKS = 5;

  private static final long MEMORY_MICROS = 600_000;

  private final long[] transits = new long[BLOCKS];
  private final long[] arrivals = new long[BLOCKS];
  private int oldest;

  BrowserQueue() {
    Arrays.fill(arrivals, Long.MIN_VALUE / 2);
  }

  /** A block is whole, which could have been all sent at this time of the page's. */
  void onWhole(long readyMicros, long arrivalMicros) {
    transits[oldest] = arrivalMicros - readyMicros;
    arrivals[oldest] = arrivalMicros;
    oldest = (oldest + 1) % BLOCKS;
  }

  /** How much longer than the quickest transit the latest blocks all took; zero if they are few. */
  long micros(long baseTransit, long nowMicros) {
    if (nowMicros - arrivals[oldest] > MEMORY_MICROS) {
      return 0;
    }
    long quickest = Long.MAX_VALUE;
    for (long transit : transits) {
      quickest = Math.min(quickest, transit);
    }
    return Math.max(0, quickest - baseTransit);
  }
}
