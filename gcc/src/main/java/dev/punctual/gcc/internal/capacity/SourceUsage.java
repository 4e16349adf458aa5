package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;
import dev.punctual.gcc.internal.WindowedMinimum;

/** Compares what the source sends with what it may send: only a rate that is used is tested. */
final class SourceUsage {
  private static final double RECENT_MICROS = 150_000;

  /** Long enough that a key frame, and the small frames that pay for it, even out. */
  private static final double STEADY_MICROS = 700_000;

  private static final double USUAL_MICROS = 4_000_000;

  /** Encoders often stay somewhat under their target. */
  private static final double USED_SHARE = 0.75;

  private static final double RESUMING = 0.65;

  private static final long FOLLOWING_MICROS = 1_500_000;

  /** A frame or so may wait without being a backlog. */
  private static final double FRAME_MICROS = 40_000;

  /**
   * An encoder makes up for a key frame by itself, so only a backlog that lasts this long counts.
   */
  private static final long LASTING_MICROS = 400_000;

  private final FadingRate recent = new FadingRate(RECENT_MICROS);
  private final FadingRate steady = new FadingRate(STEADY_MICROS);
  private final FadingRate usual = new FadingRate(USUAL_MICROS);
  private final FadingRate steadyAllowed = new FadingRate(STEADY_MICROS);
  private final FadingRate recentAllowed = new FadingRate(RECENT_MICROS);
  private final FadingRate usualTarget = new FadingRate(USUAL_MICROS);
  private final WindowedMinimum leastWaiting = new WindowedMinimum();
  private long waitingBytes;
  private long filledMicros;
  private double sentPerTarget = 1;

  void onSent(int sizeBytes, long nowMicros) {
    recent.add(sizeBytes, nowMicros);
    steady.add(sizeBytes, nowMicros);
    usual.add(sizeBytes, nowMicros);
    waitingBytes = Math.max(0, waitingBytes - sizeBytes);
  }

  /**
   * Counts time in which the source might have sent.
   *
   * @param allowedRate the target before the source's own limits and backlog
   */
  void onAllowed(double allowedRate, double targetRate, double elapsedMicros, long nowMicros) {
    recentAllowed.add(Units.bytes(allowedRate, elapsedMicros), nowMicros);
    steadyAllowed.add(Units.bytes(allowedRate, elapsedMicros), nowMicros);
    usualTarget.add(Units.bytes(targetRate, elapsedMicros), nowMicros);
    sentPerTarget = (usual.rate(nowMicros) + 1) / (usualTarget.rate(nowMicros) + 1);
  }

  /** Returns how many bytes have stopped waiting without being sent. */
  long onBacklog(long bytes, long nowMicros) {
    long droppedBytes = waitingBytes - bytes;
    waitingBytes = bytes;
    leastWaiting.add((double) bytes, LASTING_MICROS, nowMicros);
    return Math.max(0, droppedBytes);
  }

  boolean fills(double rate, long nowMicros) {
    return recent.rate(nowMicros) > USED_SHARE * recentAllowed.rate(nowMicros)
        || steady.rate(nowMicros) > USED_SHARE * steadyAllowed.rate(nowMicros)
        || waitMicros(rate) > FRAME_MICROS;
  }

  /** Whether it has left its target unused for longer than an encoder takes to follow one. */
  boolean isQuiet(long nowMicros) {
    return nowMicros - filledMicros > FOLLOWING_MICROS;
  }

  void onFilled(long nowMicros) {
    filledMicros = nowMicros;
  }

  /** Whether the source sends less than half of a rate. */
  boolean isTrickle(double rate, long nowMicros) {
    return Math.max(recent.rate(nowMicros), steady.rate(nowMicros)) < rate / 2;
  }

  /** The same, now or on the whole, as between slides. */
  boolean isSparse(double rate, long nowMicros) {
    return isTrickle(rate, nowMicros) || usual.rate(nowMicros) < rate / 2;
  }

  /** How long what waits now would take to send at a rate. */
  double waitMicros(double rate) {
    return Units.micros((double) waitingBytes, rate);
  }

  /** The same for the part of it that has not gone away for a while. */
  double backlogMicros(double rate) {
    return leastWaiting.isEmpty() ? 0 : Units.micros(leastWaiting.get(), rate);
  }

  /** What the encoders make of their target, or 1 if they have too little to send to tell. */
  double bias() {
    return sentPerTarget > USED_SHARE ? sentPerTarget : 1;
  }

  double recentRate(long nowMicros) {
    return recent.rate(nowMicros);
  }

  /**
   * The rate over enough frames that their sizes even out. A source that has only just resumed has
   * none yet, and is taken to send at {@code rate}.
   */
  double steadyRate(double rate, long nowMicros) {
    double steadyRate = steady.rate(nowMicros);
    return steadyRate < RESUMING * recent.rate(nowMicros) ? rate : steadyRate;
  }

  double usualRate(long nowMicros) {
    return usual.rate(nowMicros);
  }
}
