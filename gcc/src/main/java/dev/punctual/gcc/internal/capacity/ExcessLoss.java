package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;

/**
 * Weighs loss above the random level. A run of it that chance cannot explain is congestion, and
 * calls for a cut. Its average over a few seconds slows growth, so that however often we overshoot,
 * our overflow stays small.
 *
 * <p>The run is Page's cumulative test of the random level against a higher one. Packets weigh by
 * their size, because a policer drops large ones and lets small ones pass.
 */
final class ExcessLoss {
  /** RFC 8083's breaker is at 25%. */
  private static final double HEAVY_FRACTION = 0.25;

  private static final int HEAVY_LOSSES = 6;
  private static final int CLEAN_PACKETS = 16;

  /** Heavy loss that comes in bursts has gaps, so it has ended only after this long. */
  private static final long STOPPED_MICROS = 700_000;

  private static final double LEAST_RANDOM = 0.001;

  /** The level that stands for overflow is twice the random one, and this much. */
  private static final double OVERFLOW_ABOVE_RANDOM = 0.016;

  /**
   * The logarithm of the least odds that a run must have against chance. A fast flow has more
   * chances, so it needs odds of one for so many packets of the last few seconds.
   */
  private static final double LEAST_LOG_ODDS = 3.5;

  private static final double PACKETS_PER_ODDS = 5;

  /** Offering 1.15 times what gets through loses 13%. */
  private static final double MAX_TOLERATED = 0.12;

  /** Below this level, bursts are more likely our own overflow than the path's loss. */
  private static final double BURSTY_FROM = 0.04;

  /** Radios lose packets in bursts, so the rest of a burst is weaker evidence. */
  private static final double WEIGHT_IN_BURST = 0.6;

  private static final double MAX_WEIGHT = 2;
  private static final int MEMORY_PACKETS = 32;
  private static final int RECENT_PACKETS = 20;

  private static final double LASTING_SECONDS = 3;
  private static final double FORGIVEN_PER_RANDOM = 1.15;
  private static final double MOST_FORGIVEN = 0.1;

  /** Growth stops at this much lasting overflow. */
  private static final double MOST_OVERFLOW = 0.025;

  /** As multiples of that: when nothing risky is tried, and the most that is remembered. */
  private static final double OWED_FROM = 0.3;

  private static final double MOST_REMEMBERED = 5;

  final RandomLoss random = new RandomLoss();

  private final FadingRate weights = new FadingRate(1_000_000);
  private double meanBytes = 1_000;
  private double meanSquareBytes = meanBytes * meanBytes;
  private int arrivedInARow = 1;
  private double recentFraction;
  private double fractionAtCut;
  private double lastingPackets = MEMORY_PACKETS;
  private double lastingFraction;
  private double runExcessPackets;
  private double runPackets;
  private double runLosses;
  private double randomBeforeRun;
  private long newestMicros;
  private long heavyMicros = Long.MIN_VALUE;
  private long fellMicros = Long.MIN_VALUE;
  private long answeredMicros = Long.MIN_VALUE;

  // These follow the random level, and are worked out anew only as often as they matter.
  private int untilRetuningPackets;
  private double tolerated;
  private double forgiven;
  private double alarmPackets = LEAST_LOG_ODDS;
  private double mostOverflow = MOST_OVERFLOW;

  /**
   * Takes a packet's fate, in the order sent.
   *
   * @param inForeignQueue whether it met someone else's queue, whose overflow is not ours
   */
  void add(SentPacket packet, boolean lost, boolean metQueue, boolean inForeignQueue) {
    random.add(packet, lost, metQueue);
    meanBytes += (packet.sizeBytes - meanBytes) / MEMORY_PACKETS;
    meanSquareBytes +=
        ((double) packet.sizeBytes * packet.sizeBytes - meanSquareBytes) / MEMORY_PACKETS;
    // Relative to the packet that the average byte travels in.
    double weight = Math.min(MAX_WEIGHT, packet.sizeBytes * meanBytes / meanSquareBytes);
    weights.add(weight, packet.sentMicros);
    if (lost || --untilRetuningPackets < 0) {
      retune(packet.sentMicros);
    }
    double ours =
        !lost || packet.sentMicros < fellMicros
            ? 0
            : inForeignQueue ? tolerated / MAX_TOLERATED : 1;
    if (packet.sentMicros - newestMicros > STOPPED_MICROS) {
      // A source that sends in bursts would otherwise owe for many of them.
      lastingFraction *= Math.exp((newestMicros - packet.sentMicros) / 1e6 / LASTING_SECONDS);
    }
    lastingFraction += (ours - lastingFraction) * weight / lastingPackets;
    lastingFraction = Math.min(lastingFraction, forgiven + MOST_REMEMBERED * mostOverflow);
    if (packet.sentMicros >= answeredMicros) {
      double evidence = !lost ? 0 : arrivedInARow == 0 ? WEIGHT_IN_BURST : 1;
      runPackets += weight;
      runLosses += lost ? weight : 0;
      runExcessPackets += weight * (evidence - tolerated);
    }
    arrivedInARow = lost ? 0 : Math.min(CLEAN_PACKETS, arrivedInARow + 1);
    recentFraction += ((lost ? 1 : 0) - recentFraction) / RECENT_PACKETS;
    newestMicros = packet.sentMicros;
    heavyMicros = lost && isHeavy() ? newestMicros : heavyMicros;
    if (runExcessPackets <= 0) {
      endRun();
    }
  }

  private void retune(long nowMicros) {
    untilRetuningPackets = CLEAN_PACKETS;
    lastingPackets =
        Math.max(MEMORY_PACKETS, LASTING_SECONDS * weights.rate(nowMicros) / Byte.SIZE);
    double chance = Math.max(LEAST_RANDOM, random.fraction());
    forgiven = Math.min(MOST_FORGIVEN, FORGIVEN_PER_RANDOM * random.fraction());
    double oddsPerLoss = Math.log(2 + OVERFLOW_ABOVE_RANDOM / chance);
    double bursty = Math.min(1, chance / BURSTY_FROM);
    tolerated = Math.min(MAX_TOLERATED, (chance + OVERFLOW_ABOVE_RANDOM) / oddsPerLoss);
    double logOdds = Math.max(LEAST_LOG_ODDS, Math.log(lastingPackets / PACKETS_PER_ODDS));
    alarmPackets = logOdds / oddsPerLoss * (1 + bursty * (random.burstPackets() - 1));
    // One deviation of what chance alone does to the lasting average.
    double deviation = Math.sqrt(chance * (random.burstPackets() - 0.5) / lastingPackets);
    mostOverflow = MOST_OVERFLOW + bursty * deviation;
  }

  /** A packet that was counted as lost has arrived. */
  void onFound() {
    random.onFound();
    runExcessPackets = Math.max(0, runExcessPackets - 1);
    runLosses = Math.max(0, runLosses - 1);
    lastingFraction = Math.max(0, lastingFraction - 1 / lastingPackets);
  }

  /** The sender has slowed down, so packets that left before now call for no second cut. */
  void onAnswered(long nowMicros) {
    answeredMicros = nowMicros;
    fractionAtCut = recentFraction;
    if (runFraction() > HEAVY_FRACTION && runLosses > HEAVY_LOSSES) {
      random.forgetAbove(randomBeforeRun);
    }
    endRun();
  }

  /** What is under way will overflow, and no care of ours could have helped that. */
  void onLinkFell(long nowMicros) {
    fellMicros = nowMicros;
  }

  boolean isCongestion() {
    return runExcessPackets >= alarmPackets;
  }

  /** Whether the latest packets have fared about as well as the path allows. */
  boolean hasStopped() {
    return (arrivedInARow >= CLEAN_PACKETS || recentFraction < random.fraction())
        && !wasHeavyLately(newestMicros);
  }

  boolean wasHeavyLately(long nowMicros) {
    return nowMicros <= heavyMicros + STOPPED_MICROS;
  }

  /** Whether heavy loss has outlasted a cut. */
  boolean isHeavy() {
    return fractionAtCut > HEAVY_FRACTION && recentFraction > HEAVY_FRACTION;
  }

  /** Whether we have overflowed enough of late to try nothing that might add to it. */
  boolean isOwed() {
    return lastingFraction - forgiven > OWED_FROM * mostOverflow;
  }

  /**
   * The part of the usual growth that our overflow leaves. Flows on one link find much the same.
   */
  double allowedGrowth() {
    double used = Units.clamp((lastingFraction - forgiven) / mostOverflow, 0, 1);
    return isHeavy() ? 0 : 1 - used * used;
  }

  /** The share of the present run that was lost. */
  double runFraction() {
    return runLosses / Math.max(1, runPackets);
  }

  double runLosses() {
    return runLosses;
  }

  private void endRun() {
    runExcessPackets = 0;
    runPackets = 0;
    runLosses = 0;
    randomBeforeRun = random.fraction();
  }
}
