package dev.punctual.internal.engine.recovery;

/** How often packets are lost, and how many in a row, over roughly the last thousand. */
public final class LossRate {
  private static final double MEMORY = 1 - 1 / 1024.0;

  /** So that the very first loss does not read as a link that loses everything. */
  private static final double LEAST_PACKETS = 20;

  /**
   * A clean run in which this many bursts were expected means that the link has changed. Chance
   * makes one after 1 burst in 160,000, and repair is then too thin for hundreds of packets.
   */
  private static final double SURPRISING_BURSTS = 12;

  private static final double FORGETTING = 0.9;

  private static final double RECENT_WEIGHT = 1 / 32.0;
  private static final double HEAVY = 0.1;

  private double recent;
  private double packets;
  private double lost;
  private double bursts;
  private long lastLostOrdinal = Long.MIN_VALUE;
  private int cleanRun;

  public double fraction() {
    return lost / Math.max(packets, LEAST_PACKETS);
  }

  /** Whether much of the last few dozen packets was lost. */
  public boolean isHeavy() {
    return recent > HEAVY;
  }

  public double burstPackets() {
    return bursts > 0 ? Math.max(1, lost / bursts) : 1;
  }

  public void onAcked() {
    count();
    cleanRun = Math.min(cleanRun + 1, Integer.MAX_VALUE - 1);
    if (cleanRun * bursts > SURPRISING_BURSTS * packets) {
      lost *= FORGETTING;
      bursts *= FORGETTING;
    }
  }

  public void onLost(long ordinal) {
    count();
    lost++;
    recent += RECENT_WEIGHT;
    bursts += ordinal == lastLostOrdinal + 1 ? 0 : 1;
    lastLostOrdinal = ordinal;
    cleanRun = 0;
  }

  /** A packet that was counted as lost had only been late. */
  public void onFound() {
    double share = lost > 1 ? (lost - 1) / lost : 0;
    lost *= share;
    bursts *= share;
  }

  private void count() {
    packets = packets * MEMORY + 1;
    // Left to shrink, these would become subnormal numbers, which are very slow.
    lost = lost < 1e-6 ? 0 : lost * MEMORY;
    bursts = lost == 0 ? 0 : bursts * MEMORY;
    recent = recent < 1e-6 ? 0 : recent * (1 - RECENT_WEIGHT);
  }
}
