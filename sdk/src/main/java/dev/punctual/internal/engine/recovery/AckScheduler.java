package dev.punctual.internal.engine.recovery;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

/**
 * Decides when to acknowledge: at once when the sender has something to learn, such as the end of a
 * block or a gap, and otherwise seldom. Timestamps make up for the ACKs that are left out.
 */
public final class AckScheduler {
  /** Packets that need no ACK still get one this often, for the peer's estimate of our clock. */
  static final long QUIET_ACK_INTERVAL_MICROS = 250_000;

  /** The least time between ACKs: 13 full packets at 100 Mbit/s. */
  private static final long LEAST_INTERVAL_MICROS = 1_500;

  private static final long LONGEST_INTERVAL_MICROS = 10_000;
  private static final int ACKS_PER_ROUND_TRIP = 8;

  /** A lone packet waits this long for company: less than the declared 25 ms, for late timers. */
  private static final long LONE_PACKET_WAIT_MICROS = 20_000;

  /** Half of what one ACK has timestamps for. */
  private static final int MOST_WAITING_PACKETS = 64;

  private final RoundTrip roundTrip;
  private long lastAckMicros;
  private long dueMicros = NEVER_MICROS;
  private int waitingPackets;
  private boolean anythingNew;

  public AckScheduler(RoundTrip roundTrip, long nowMicros) {
    this.roundTrip = roundTrip;
    lastAckMicros = nowMicros - QUIET_ACK_INTERVAL_MICROS;
  }

  public void onPacket(boolean ackEliciting, boolean urgent, long arrivalMicros) {
    anythingNew = true;
    if (ackEliciting) {
      waitingPackets++;
      dueMicros = Math.min(dueMicros, latestAckMicros(urgent, arrivalMicros));
    }
  }

  /** When an ACK must be sent, if need be in a packet of its own. */
  public long dueMicros() {
    return dueMicros;
  }

  public boolean isWaiting() {
    return waitingPackets > 0;
  }

  /** True if a packet that leaves anyway should make room for an ACK. */
  public boolean wantsRoom(long nowMicros) {
    return anythingNew && nowMicros - lastAckMicros >= QUIET_ACK_INTERVAL_MICROS;
  }

  /** True if a packet that leaves anyway should carry an ACK in any room that it has left. */
  public boolean wantsSpareRoom(long nowMicros) {
    return isWaiting() && nowMicros - lastAckMicros >= LEAST_INTERVAL_MICROS;
  }

  public void onAckSent(long nowMicros) {
    lastAckMicros = nowMicros;
    dueMicros = NEVER_MICROS;
    waitingPackets = 0;
    anythingNew = false;
  }

  private long latestAckMicros(boolean urgent, long arrivalMicros) {
    if (waitingPackets >= MOST_WAITING_PACKETS) {
      return arrivalMicros;
    }
    if (urgent) {
      return lastAckMicros + LEAST_INTERVAL_MICROS;
    }
    if (waitingPackets == 1) {
      return arrivalMicros + LONE_PACKET_WAIT_MICROS;
    }
    long intervalMicros = roundTrip.minMicros() / ACKS_PER_ROUND_TRIP;
    return lastAckMicros
        + Math.max(LEAST_INTERVAL_MICROS, Math.min(intervalMicros, LONGEST_INTERVAL_MICROS));
  }
}
