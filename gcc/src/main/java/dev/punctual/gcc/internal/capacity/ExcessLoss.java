package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;

/**
 * Adds up loss above the random level. A short run of it is congestion, and calls for a cut. All of
 * it is also a debt, which only packets that get through pay off; the rate does not rise while one
 * is owed. So however often we overshoot, our overflow averages no more than is tolerated.
 *
 * <p>Packets weigh by their size, because a policer drops large ones and lets small ones pass.
 */
final class ExcessLoss {
  /** RFC 8083's breaker is at 25%. */
  private static final double HEAVY_FRACTION = 0.25;

  private static final int CLEAN_PACKETS = 16;

  private static final double TOLERATED = 0.012;
  private static final double TOLERATED_PER_RANDOM = 1.15;

  /** Offering 1.15 times what gets through loses 13%. */
  private static final double MAX_TOLERATED = 0.12;

  private static final double ALARM_PACKETS = 3;

  /** Random loss clusters by chance, the more so the higher and the burstier it is. */
  private static final double ALARM_PER_RANDOM = 45;

  private static final double MOST_CHANCE_SECONDS = 0.12;
  private static final double BURST_GAIN = 2.5;

  /** Below this level, bursts are more likely our own overflow than the path's loss. */
  private static final double BURSTY_FROM = 0.04;

  /** Radios lose packets in bursts, so the rest of a burst is weaker evidence. */
  private static final double WEIGHT_IN_BURST = 0.6;

  private static final double MAX_WEIGHT = 2;
  private static final int MEMORY_PACKETS = 32;
  private static final int RECENT_PACKETS = 20;

  /** However large the overshoot, the debt is paid in about this long. */
  private static final double LONGEST_DEBT_SECONDS = 6;

  final RandomLoss random = new RandomLoss();

  private final FadingRate weights = new FadingRate(1_000_000);
  private double meanBytes = 1_000;
  private double meanSquareBytes = meanBytes * meanBytes;
  private int arrivedInARow = 1;
  private double recentFraction;
  private double fractionAtCut;
  private double packetsPerSecond;
  private double debtPackets;
  private double runExcessPackets;
  private double runPackets;
  private double runLosses;
  private double randomBeforeRun;
  private long fellMicros = Long.MIN_VALUE;
  private long answeredMicros = Long.MIN_VALUE;

  /**
   * Takes a packet's fate, in the order sent.
   *
   * @param inForeignQueue whether it met someone else's queue, whose overflow is no debt of ours
   */
  void add(SentPacket packet, boolean lost, boolean metQueue, boolean inForeignQueue) {
    random.add(packet, lost, metQueue);
    meanBytes += (packet.sizeBytes - meanBytes) / MEMORY_PACKETS;
    meanSquareBytes +=
        ((double) packet.sizeBytes * packet.sizeBytes - meanSquareBytes) / MEMORY_PACKETS;
    // Relative to the packet that the average byte travels in.
    double weight = Math.min(MAX_WEIGHT, packet.sizeBytes * meanBytes / meanSquareBytes);
    double tolerated =
        Math.min(MAX_TOLERATED, TOLERATED + TOLERATED_PER_RANDOM * random.fraction());
    double owed =
        !lost || packet.sentMicros < fellMicros
            ? 0
            : inForeignQueue ? tolerated / MAX_TOLERATED : 1;
    weights.add(weight, packet.sentMicros);
    packetsPerSecond = weights.rate(packet.sentMicros) / Byte.SIZE;
    double mostPackets = gracePackets() + tolerated * packetsPerSecond * LONGEST_DEBT_SECONDS;
    debtPackets = Units.clamp(debtPackets + weight * (owed - tolerated), 0, mostPackets);
    if (packet.sentMicros >= answeredMicros) {
      double evidence = !lost ? 0 : arrivedInARow == 0 ? WEIGHT_IN_BURST : 1;
      runPackets += weight;
      runLosses += lost ? weight : 0;
      runExcessPackets += weight * (evidence - tolerated);
    }
    arrivedInARow = lost ? 0 : Math.min(CLEAN_PACKETS, arrivedInARow + 1);
    recentFraction += ((lost ? 1 : 0) - recentFraction) / RECENT_PACKETS;
    if (runExcessPackets <= 0) {
      endRun();
    }
  }

  /** A packet that was counted as lost has arrived. */
  void onFound() {
    random.onFound();
    runExcessPackets = Math.max(0, runExcessPackets - 1);
    runLosses = Math.max(0, runLosses - 1);
    debtPackets = Math.max(0, debtPackets - 1);
  }

  /** The sender has slowed down, so packets that left before now call for no second cut. */
  void onAnswered(long nowMicros) {
    answeredMicros = nowMicros;
    fractionAtCut = recentFraction;
    if (runFraction() > HEAVY_FRACTION && runLosses > 2 * ALARM_PACKETS) {
      random.forgetAbove(randomBeforeRun);
    }
    endRun();
  }

  /** What is under way will overflow, and no care of ours could have helped that. */
  void onLinkFell(long nowMicros) {
    fellMicros = nowMicros;
  }

  boolean isCongestion() {
    return runExcessPackets >= alarmPackets();
  }

  /** Whether a run is half way to being congestion. */
  boolean isSuspect() {
    return runExcessPackets > gracePackets();
  }

  /** Whether the latest packets have fared about as well as the path allows. */
  boolean hasStopped() {
    return arrivedInARow >= CLEAN_PACKETS || recentFraction < random.fraction();
  }

  /** Whether heavy loss has outlasted a cut. */
  boolean isHeavy() {
    return fractionAtCut > HEAVY_FRACTION && recentFraction > HEAVY_FRACTION;
  }

  boolean isOwed() {
    return debtPackets > gracePackets();
  }

  /** The share of the present run that was lost. */
  double runFraction() {
    return runLosses / Math.max(1, runPackets);
  }

  double runLosses() {
    return runLosses;
  }

  private double alarmPackets() {
    double burstiness =
        1 + BURST_GAIN * (random.burstPackets() - 1) * Math.min(1, random.fraction() / BURSTY_FROM);
    double chancePackets = ALARM_PER_RANDOM * random.fraction() * burstiness;
    return ALARM_PACKETS + Math.min(chancePackets, MOST_CHANCE_SECONDS * packetsPerSecond);
  }

  private double gracePackets() {
    return alarmPackets() / 2;
  }

  private void endRun() {
    runExcessPackets = 0;
    runPackets = 0;
    runLosses = 0;
    randomBeforeRun = random.fraction();
  }
}
