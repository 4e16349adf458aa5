package dev.punctual.internal.webtransport;

import java.util.Arrays;

/**
 * Finds the rate for a page's encoders from what arrives. The browser has a congestion controller
 * of its own, so loss shows here as delay too: a queue in the browser and one in the network look
 * alike, and both are to be kept short.
 */
final class UplinkRate {
  private static final long SLOT_MICROS = 25_000;
  private static final int SLOTS = 21;
  private static final int QUEUE_SLOTS = 4;
  private static final int CAPACITY_SLOTS = 8;
  private static final long NO_TRANSIT = Long.MAX_VALUE;

  /** The quickest transit is forgotten after one or two of these, so the clocks may drift. */
  private static final long BASE_PERIOD_MICROS = 10_000_000;

  private static final long EMPTY_QUEUE_MICROS = 15_000;
  private static final long FULL_QUEUE_MICROS = 30_000;

  /** A queue in the browser delays little audio, so this much more of it is borne. */
  private static final long BROWSER_ALLOWANCE_MICROS = 20_000;

  /** At a low rate, one packet ahead of a block already looks like a queue. */
  private static final double PACKET_BITS = 9_600;

  // Blocks that arrive this close together were held up and let go at once: by a radio or a busy
  // processor, and not by a lack of rate. Delay of that size is not taken for a queue.
  private static final long CLUMP_MICROS = 3_000;
  private static final long LONGEST_STALL_MICROS = 300_000;
  private static final double STALL_MEMORY_MICROS = 2_000_000;

  /** A queue that outlasts this much restraint is someone else's, or is a longer route. */
  private static final long FOREIGN_QUEUE_MICROS = 2_000_000;

  private static final long CUT_INTERVAL_MICROS = 100_000;
  private static final double DEEPEST_CUT = 0.5;
  private static final double SHARE_OF_CAPACITY = 0.88;
  private static final double DRAIN_MICROS = 500_000;
  private static final double CAREFUL_GROWTH_PER_SECOND = 0.08;
  private static final double QUICK_GROWTH_PER_SECOND = 1.2;

  // How long a capacity is trusted: by itself, and while bursts read no more than this much of it.
  private static final long CAPACITY_LIFE_MICROS = 2_000_000;
  private static final long CONFIRMED_CAPACITY_LIFE_MICROS = 8_000_000;
  private static final double CONFIRMING_BURSTS = 1.3;

  /** Bursts this much faster than when the path was full show that it has grown. */
  private static final double DISPROVING_BURSTS = 1.6;

  // How much of the rate the page must use for it to grow. An unused rate is an unsafe window.
  private static final double QUICK_USED_SHARE = 0.6;
  private static final double CAREFUL_USED_SHARE = 0.8;

  private final long minRate;
  private final long startRate;
  private final long maxRate;
  private final BurstRate bursts = new BurstRate();
  private final BrowserQueue browserQueue = new BrowserQueue();
  private final long[] slotBytes = new long[SLOTS];
  private final long[] slotTransits = new long[SLOTS];

  private long slot = Long.MIN_VALUE / 2;
  private long baseTransit = NO_TRANSIT;
  private long nextBaseTransit = NO_TRANSIT;
  private long basePeriodEndMicros = Long.MIN_VALUE;
  private long clumpArrivalMicros = Long.MIN_VALUE / 2;
  private long clumpWrittenMicros;
  private long latestWrittenMicros;
  private double stallMicros;
  private long queueMicros;
  private long queueAtCutMicros;
  private double rate;
  private double capacity;
  private double burstAtCut;
  private boolean congested;
  private long congestedSinceMicros;
  private long cutMicros = Long.MIN_VALUE / 2;
  private long updatedMicros = Long.MIN_VALUE / 2;

  /** Rates are in bits per second, and must be in order. */
  UplinkRate(long minRate, long startRate, long maxRate) {
    this.minRate = minRate;
    this.startRate = startRate;
    this.maxRate = maxRate;
    rate = (double) startRate;
  }

  /** See {@link BurstRate#onBytes}. */
  void onBytes(long sizeBytes, boolean follows, long arrivalMicros) {
    bursts.onBytes(sizeBytes, follows, arrivalMicros);
    slotBytes[advanceTo(arrivalMicros)] += sizeBytes;
  }

  /** The first bytes of a block have arrived, which the page wrote at this time of its own. */
  void onBlockStart(long writtenMicros, long arrivalMicros) {
    long transit = arrivalMicros - writtenMicros;
    int index = advanceTo(arrivalMicros);
    slotTransits[index] = Math.min(slotTransits[index], transit);
    if (arrivalMicros >= basePeriodEndMicros) {
      baseTransit = nextBaseTransit;
      nextBaseTransit = NO_TRANSIT;
      basePeriodEndMicros = arrivalMicros + BASE_PERIOD_MICROS;
    }
    baseTransit = Math.min(baseTransit, transit);
    nextBaseTransit = Math.min(nextBaseTransit, transit);
    measureStall(writtenMicros, arrivalMicros);
  }

  /**
   * A block is whole, which the page began to write at this time of its own. Its wait in the page
   * does not count: a cut narrows the window, and would only lengthen that.
   */
  void onBlockEnd(long writtenMicros, long sizeBytes, long arrivalMicros) {
    if (8 * sizeBytes > PACKET_BITS) {
      browserQueue.onWhole(writtenMicros + (long) (sizeBytes * 8e6 / rate), arrivalMicros);
    }
  }

  private void measureStall(long writtenMicros, long arrivalMicros) {
    if (writtenMicros < latestWrittenMicros) {
      return; // Resent, which says nothing of the others.
    }
    latestWrittenMicros = writtenMicros;
    if (arrivalMicros - clumpArrivalMicros > CLUMP_MICROS) {
      clumpArrivalMicros = arrivalMicros;
      clumpWrittenMicros = writtenMicros;
    }
    long heldMicros = Math.min(writtenMicros - clumpWrittenMicros, LONGEST_STALL_MICROS);
    stallMicros = Math.max(stallMicros, (double) heldMicros);
  }

  /** When a time of the page's was, on our clock, if an empty path takes no time. */
  long toLocalMicros(long pageMicros) {
    return pageMicros + baseTransit;
  }

  void update(long nowMicros) {
    advanceTo(nowMicros);
    double seconds = Math.min(nowMicros - updatedMicros, CUT_INTERVAL_MICROS) / 1e6;
    updatedMicros = nowMicros;
    long transit = quickestRecentTransit();
    if (transit == NO_TRANSIT) {
      return;
    }
    long browserMicros = browserQueue.micros(baseTransit, nowMicros) - BROWSER_ALLOWANCE_MICROS;
    queueMicros = Math.max(0, Math.max(transit - baseTransit, browserMicros));
    stallMicros *= 1 - seconds * 1e6 / STALL_MEMORY_MICROS;
    double noiseMicros = stallMicros + PACKET_BITS * 1e6 / rate;
    if (queueMicros > FULL_QUEUE_MICROS + noiseMicros) {
      onQueue(transit, nowMicros);
    } else {
      if (congested) {
        congested = false;
        rate = Math.max(rate, Math.min(SHARE_OF_CAPACITY * capacity, rate / DEEPEST_CUT));
      }
      if (queueMicros < EMPTY_QUEUE_MICROS + noiseMicros) {
        grow(seconds, nowMicros);
      }
    }
    rate = Math.max((double) minRate, Math.min(rate, (double) maxRate));
  }

  long bitsPerSecond() {
    return (long) rate;
  }

  long queueMicros() {
    return queueMicros;
  }

  private void onQueue(long transit, long nowMicros) {
    if (!congested) {
      congested = true;
      congestedSinceMicros = nowMicros;
      queueAtCutMicros = 0;
    } else if (nowMicros - congestedSinceMicros > FOREIGN_QUEUE_MICROS) {
      baseTransit = transit;
      nextBaseTransit = transit;
    }
    if (nowMicros - cutMicros >= CUT_INTERVAL_MICROS) {
      cutMicros = nowMicros;
      burstAtCut = bursts.bitsPerSecond();
      // Once the queue has stopped growing, less arriving only shows that less was sent.
      boolean growing = queueMicros > queueAtCutMicros;
      double arriving = arrivalRate(CAPACITY_SLOTS);
      capacity = growing ? arriving : Math.max(arriving, Math.min(capacity, 2 * arriving));
      queueAtCutMicros = Math.max(queueAtCutMicros, queueMicros);
      double share = Math.max(DEEPEST_CUT, SHARE_OF_CAPACITY - queueMicros / DRAIN_MICROS / 2);
      rate = Math.min(rate, Math.max(share * capacity, DEEPEST_CUT * rate));
    }
  }

  private void grow(double seconds, long nowMicros) {
    double burst = bursts.bitsPerSecond();
    boolean careful = (burst > 0 && rate > burst) || isNearCapacity(burst, nowMicros);
    double usedShare = careful ? CAREFUL_USED_SHARE : QUICK_USED_SHARE;
    if (rate < startRate || arrivalRate(SLOTS - 1) >= usedShare * rate) {
      rate *= 1 + seconds * (careful ? CAREFUL_GROWTH_PER_SECOND : QUICK_GROWTH_PER_SECOND);
    }
  }

  private boolean isNearCapacity(double burst, long nowMicros) {
    boolean confirmed = burst > 0 && burst < CONFIRMING_BURSTS * capacity;
    return nowMicros - cutMicros
            < (confirmed ? CONFIRMED_CAPACITY_LIFE_MICROS : CAPACITY_LIFE_MICROS)
        && rate >= SHARE_OF_CAPACITY * capacity
        && burst <= DISPROVING_BURSTS * Math.max(capacity, burstAtCut);
  }

  /** The least of several, since a resent packet or a busy page delays single blocks. */
  private long quickestRecentTransit() {
    long transit = NO_TRANSIT;
    for (int age = 0; age <= QUEUE_SLOTS; age++) {
      transit = Math.min(transit, slotTransits[index(slot - age)]);
    }
    return transit;
  }

  /** Over the last whole slots. */
  private double arrivalRate(int slots) {
    long bytes = 0;
    for (int age = 1; age <= slots; age++) {
      bytes += slotBytes[index(slot - age)];
    }
    return bytes * 8e6 / (slots * SLOT_MICROS);
  }

  private int advanceTo(long nowMicros) {
    long latest = Math.floorDiv(nowMicros, SLOT_MICROS);
    if (latest - slot >= SLOTS) {
      Arrays.fill(slotBytes, 0);
      Arrays.fill(slotTransits, NO_TRANSIT);
      slot = latest;
    }
    while (slot < latest) {
      slot++;
      slotBytes[index(slot)] = 0;
      slotTransits[index(slot)] = NO_TRANSIT;
    }
    return index(slot);
  }

  private static int index(long slot) {
    return (int) Math.floorMod(slot, (long) SLOTS);
  }
}
