package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.SentPacket;
import dev.punctual.gcc.internal.Units;
import dev.punctual.gcc.internal.WindowedMinimum;

/**
 * Measures the standing delay: the lowest over a span of arrivals. Bursts, jitter and bunching all
 * let some packet through fast, and a queue does not. The noisier the path, the longer the span.
 */
final class DelayGauge {
  /** Short enough that clocks drifting by 100 ppm move the minimum by only 4 ms. */
  static final long BASE_MEMORY_MICROS = 40_000_000;

  private static final double SPAN_MICROS = 35_000;
  private static final double SPAN_PER_HOLDUP = 0.5;
  private static final double SPAN_PER_NOISE = 1.5;

  /** A thin flow's span is stretched to hold this many slices, up to a limit. */
  private static final int SPAN_SLICES = 4;

  private static final double LONGEST_THIN_SPAN_MICROS = 150_000;
  private static final double HOLDUP_MEMORY_MICROS = 3_000_000;
  private static final double MAX_HOLDUP_MICROS = 120_000;
  private static final double MIN_JITTER_MICROS = 250;
  private static final double JITTER_SMOOTHING = 0.05;
  private static final double NOISE_PER_JITTER = 4.5;

  /** After a pause this long, what arrived before it says nothing of what arrives now. */
  private static final double PAUSE_MICROS = 250_000;

  final Arrivals arrivals = new Arrivals();

  private final WindowedMinimum base = new WindowedMinimum();
  private final WindowedMinimum smallestSize = new WindowedMinimum();
  private int train;
  private double headMicros;
  private double jitterMicros = 1_000;
  private double holdupMicros;
  private double lastRawMicros;
  private long lastSentMicros;
  private long sendingMicros;
  private double latestMicros;
  private double standingMicros;
  private double earlierMicros;
  private long spanSentMicros;

  /** Takes a packet that has an arrival time. */
  void add(SentPacket packet, double linkRate, long nowMicros) {
    boolean first = base.isEmpty();
    double rawMicros = (double) packet.delayMicros();
    base.add(rawMicros, BASE_MEMORY_MICROS, nowMicros);
    smallestSize.add(packet.sizeBytes, BASE_MEMORY_MICROS, nowMicros);
    // A large packet, or the tail of a train, takes longer than the one that set the minimum.
    double ownBytes = packet.train == train ? packet.sizeBytes : packet.trainBytes;
    double netMicros = rawMicros - Units.micros(ownBytes - smallestSize.get(), linkRate);
    if (!first) {
      followNoise(packet, netMicros);
    }
    if (packet.train != train) {
      train = packet.train;
      headMicros = netMicros;
    }
    lastRawMicros = rawMicros;
    lastSentMicros = packet.sentMicros;
    latestMicros = Math.max(base.get(), netMicros);
    arrivals.mark(packet.sentMicros, packet.arrivalMicros, latestMicros);
  }

  private void followNoise(SentPacket packet, double netMicros) {
    long gapMicros = Math.max(0, packet.sentMicros - lastSentMicros);
    if (gapMicros > PAUSE_MICROS + lastRawMicros - base.get()) {
      arrivals.clear();
    } else {
      sendingMicros += gapMicros;
    }
    holdupMicros *= Math.max(0, 1 - gapMicros / HOLDUP_MEMORY_MICROS);
    holdupMicros = Units.clamp(netMicros - lastRawMicros, holdupMicros, MAX_HOLDUP_MICROS);
    if (packet.train != train) {
      // One stall is not jitter, so a step counts only up to a few times the usual.
      double stepMicros = Math.min(Math.abs(netMicros - headMicros), 4 * jitterMicros());
      jitterMicros += JITTER_SMOOTHING * (stepMicros - jitterMicros);
    }
  }

  /** Ends a message that had a timed packet. */
  void update() {
    int middle = spanEnd(0);
    int end = spanEnd(middle);
    standingMicros = arrivals.lowestDelayMicros(0, middle);
    earlierMicros = end > middle ? arrivals.lowestDelayMicros(middle, end) : base.get();
    spanSentMicros = arrivals.sentMicros(Math.min(middle, arrivals.size() - 1));
  }

  private int spanEnd(int age) {
    int thinEnd = Math.min(age + SPAN_SLICES, arrivals.ageBefore(age, LONGEST_THIN_SPAN_MICROS));
    return Math.max(arrivals.ageBefore(age, spanMicros()), thinEnd);
  }

  /** Takes a delay as that of the empty path from now on. */
  void rebase(double delayMicros, long nowMicros) {
    base.clear();
    base.add(delayMicros, BASE_MEMORY_MICROS, nowMicros);
  }

  void onClockChanged() {
    base.clear();
    arrivals.clear();
  }

  boolean isKnown() {
    return !base.isEmpty();
  }

  /** The delay of the empty path. Like the next three, it is right but for a constant. */
  double baseMicros() {
    return base.get();
  }

  double latestMicros() {
    return latestMicros;
  }

  double standingMicros() {
    return standingMicros;
  }

  /** The standing delay one span ago. */
  double earlierMicros() {
    return earlierMicros;
  }

  double spanMicros() {
    return SPAN_MICROS + SPAN_PER_HOLDUP * holdupMicros + SPAN_PER_NOISE * noiseMicros();
  }

  /** The packets of the latest span all left after this time. */
  long spanSentMicros() {
    return spanSentMicros;
  }

  long lastSentMicros() {
    return lastSentMicros;
  }

  /** A clock that runs with the timed packets' sending, and stops in the source's pauses. */
  long sendingMicros() {
    return sendingMicros;
  }

  /** The largest recent jump in delay from one packet to the next: a stall, a grant or a bunch. */
  double holdupMicros() {
    return holdupMicros;
  }

  /** How much the delay varies from one train to the next. */
  double jitterMicros() {
    return Math.max(MIN_JITTER_MICROS, jitterMicros);
  }

  /** How far the delay wanders all the time. A rare stall does not count. */
  double noiseMicros() {
    return Math.min(NOISE_PER_JITTER * jitterMicros(), Math.max(jitterMicros(), holdupMicros));
  }
}
