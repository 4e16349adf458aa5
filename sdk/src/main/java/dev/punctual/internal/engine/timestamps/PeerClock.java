package dev.punctual.internal.engine.timestamps;

import dev.punctual.internal.engine.recovery.RoundTrip;

/**
 * The offset between one of the peer's clocks and ours: draft-huitema-quic-ts's phase shift.
 *
 * <p>The least delay seen each way holds the offset with opposite signs, so on a symmetric path
 * half their difference is the offset. Both floors creep upward until a sample pushes them back,
 * which follows drift.
 */
public final class PeerClock {
  private static final long TOLERANCE_MICROS = 5_000;
  private static final long FRESH_MICROS = 2_000_000;
  private static final long PATH_MOVED_MICROS = 10_000_000;
  private static final long CLOCK_STEPPED_MICROS = 1_000_000;
  private static final long NEVER = Long.MAX_VALUE;

  private final Floor forward = new Floor();
  private final Floor backward = new Floor();
  private boolean known;
  // Taken out of every sample, so that doubles keep microseconds however far apart the clocks are.
  private long originMicros;
  private double emptyRoundTripMicros;
  private long offsetMicros;
  private long implausibleSinceMicros = NEVER;

  public boolean isKnown() {
    return known;
  }

  public long toLocalMicros(long peerMicros) {
    return peerMicros - offsetMicros;
  }

  public void forget() {
    known = false;
  }

  /** False if the packet, or the ACK for it, would have gone back in time. */
  boolean isPlausible(long sentMicros, long peerMicros, long ackArrivalMicros) {
    long shiftedMicros = peerMicros - originMicros;
    return known
        && shiftedMicros - sentMicros + backward.at(ackArrivalMicros) >= -TOLERANCE_MICROS
        && ackArrivalMicros - shiftedMicros + forward.at(ackArrivalMicros) >= -TOLERANCE_MICROS;
  }

  /** Takes a packet's times: sent here, received and held there, and acknowledged here. */
  public void onSample(long sentMicros, long peerMicros, long heldMicros, long ackArrivalMicros) {
    if (known && !isPlausible(sentMicros, peerMicros, ackArrivalMicros)) {
      implausibleSinceMicros = Math.min(implausibleSinceMicros, ackArrivalMicros);
      if (ackArrivalMicros - implausibleSinceMicros < CLOCK_STEPPED_MICROS) {
        return;
      }
      forget();
    }
    implausibleSinceMicros = NEVER;
    if (!known) {
      known = true;
      originMicros = peerMicros - sentMicros;
      forward.clear();
      backward.clear();
    }
    long shiftedMicros = peerMicros - originMicros;
    long ackSentMicros = shiftedMicros + Math.min(heldMicros, ackArrivalMicros - sentMicros);
    forward.onSample(shiftedMicros - sentMicros, ackArrivalMicros);
    backward.onSample(ackArrivalMicros - ackSentMicros, ackArrivalMicros);
    offsetMicros = originMicros + Math.round(shiftMicros(ackArrivalMicros));
  }

  /** Takes a plausible receive time alone. The head of a train shows the floor best. */
  public void onArrival(long sentMicros, long peerMicros, long ackArrivalMicros) {
    forward.onSample(peerMicros - originMicros - sentMicros, ackArrivalMicros);
  }

  /** A standing queue keeps one floor from being reached, and then only the other is believed. */
  private double shiftMicros(long nowMicros) {
    double forwardMicros = forward.at(nowMicros);
    double backwardMicros = backward.at(nowMicros);
    long forwardAgeMicros = nowMicros - forward.reachedMicros;
    long backwardAgeMicros = nowMicros - backward.reachedMicros;
    boolean forwardFresh = forwardAgeMicros < FRESH_MICROS;
    boolean backwardFresh = backwardAgeMicros < FRESH_MICROS;
    if ((forwardFresh && backwardFresh)
        || Math.min(forwardAgeMicros, backwardAgeMicros) > PATH_MOVED_MICROS) {
      emptyRoundTripMicros = forwardMicros + backwardMicros;
    }
    emptyRoundTripMicros = Math.min(emptyRoundTripMicros, forwardMicros + backwardMicros);
    if (forwardFresh == backwardFresh) {
      return (forwardMicros - backwardMicros) / 2;
    }
    return forwardFresh
        ? forwardMicros - emptyRoundTripMicros / 2
        : emptyRoundTripMicros / 2 - backwardMicros;
  }

  /** The least of a series of delays, creeping upward from when it was last reached. */
  private static final class Floor {
    double levelMicros;
    long reachedMicros;

    void clear() {
      levelMicros = Double.POSITIVE_INFINITY;
    }

    double at(long nowMicros) {
      return levelMicros + RoundTrip.MAX_CLOCK_DRIFT * (nowMicros - reachedMicros);
    }

    void onSample(long delayMicros, long nowMicros) {
      if (delayMicros <= at(nowMicros)) {
        levelMicros = (double) delayMicros;
        reachedMicros = nowMicros;
      }
    }
  }
}
