package dev.punctual.internal.engine.recovery;

/** The round-trip estimates of RFC 9002, section 5, in microseconds. */
public final class RoundTrip {
  static final long TIMER_GRANULARITY_MICROS = 1_000;

  /** Twice the drift of a poor crystal. */
  public static final double MAX_CLOCK_DRIFT = 200e-6;

  /** The minimum covers this period and the one before, so that it follows a longer route. */
  static final long MINIMUM_PERIOD_MICROS = 30_000_000;

  private static final long RECENT_PERIOD_MICROS = 1_000_000;

  private final long peerMaxAckDelayMicros;
  private final Minimum observed = new Minimum();
  private final Minimum reported = new Minimum();
  private final Minimum recent = new Minimum();
  private boolean measured;
  private long recentEndMicros;
  private long periodEndMicros;
  private long latestMicros;
  private long smoothedMicros;
  private long variationMicros;

  public RoundTrip(long guessMicros, long peerMaxAckDelayMicros) {
    this.peerMaxAckDelayMicros = peerMaxAckDelayMicros;
    start(Math.max(1, guessMicros));
  }

  public long latestMicros() {
    return latestMicros;
  }

  public long smoothedMicros() {
    return smoothedMicros;
  }

  /** The least that this end observed, which the peer's reports may lower by half at most. */
  public long minMicros() {
    long observedMicros = observed.micros();
    return Math.max((observedMicros + 1) / 2, Math.min(observedMicros, reported.micros()));
  }

  /** The least of the last second or two, which includes any queue that stands. */
  public long recentMinMicros() {
    return recent.micros();
  }

  /** False while the estimates are the handshake's, which include its cryptography. */
  public boolean isMeasured() {
    return measured;
  }

  public long probeTimeoutMicros() {
    return smoothedMicros
        + Math.max(4 * variationMicros, TIMER_GRANULARITY_MICROS)
        + peerMaxAckDelayMicros;
  }

  /** Takes the times of a packet and of its ACK, which the peer held back for a while. */
  public void onSample(long sentMicros, long ackArrivalMicros, long ackDelayMicros) {
    long sampleMicros = Math.max(1, ackArrivalMicros - sentMicros);
    if (!measured || ackArrivalMicros >= periodEndMicros) {
      periodEndMicros = ackArrivalMicros + MINIMUM_PERIOD_MICROS;
      observed.startPeriod();
      reported.startPeriod();
    }
    if (!measured) {
      measured = true;
      start(sampleMicros);
      return;
    }
    observed.add(sampleMicros);
    if (ackArrivalMicros >= recentEndMicros) {
      recentEndMicros = ackArrivalMicros + RECENT_PERIOD_MICROS;
      recent.startPeriod();
    }
    recent.add(sampleMicros);
    latestMicros =
        Math.max(minMicros(), sampleMicros - Math.min(ackDelayMicros, peerMaxAckDelayMicros));
    variationMicros += (Math.abs(smoothedMicros - latestMicros) - variationMicros) / 4;
    smoothedMicros += (latestMicros - smoothedMicros) / 8;
  }

  /** Takes the packet that the peer found fastest, and how long it held the report. */
  public void onFastestPacket(long elapsedMicros, long heldMicros) {
    // A long hold, timed by a clock that runs fast, must not pass for a short path.
    long sampleMicros = elapsedMicros - heldMicros + (long) (heldMicros * MAX_CLOCK_DRIFT);
    if (sampleMicros > 0) {
      reported.add(sampleMicros);
    }
  }

  /** Takes a better guess, unless the path has been measured. */
  public void guess(long micros) {
    if (!measured) {
      start(Math.max(1, micros));
    }
  }

  public void forget() {
    measured = false;
    reported.clear();
  }

  private void start(long micros) {
    latestMicros = micros;
    smoothedMicros = micros;
    variationMicros = micros / 2;
    observed.clear();
    observed.add(micros);
    recent.clear();
    recent.add(micros);
    recentEndMicros = Long.MIN_VALUE;
  }

  private static final class Minimum {
    private long thisPeriodMicros = Long.MAX_VALUE;
    private long lastPeriodMicros = Long.MAX_VALUE;

    long micros() {
      return Math.min(thisPeriodMicros, lastPeriodMicros);
    }

    void add(long micros) {
      thisPeriodMicros = Math.min(thisPeriodMicros, micros);
    }

    void startPeriod() {
      lastPeriodMicros = thisPeriodMicros;
      thisPeriodMicros = Long.MAX_VALUE;
    }

    void clear() {
      thisPeriodMicros = Long.MAX_VALUE;
      lastPeriodMicros = Long.MAX_VALUE;
    }
  }
}
