package dev.punctual.gcc;

import static java.util.Objects.requireNonNull;

import dev.punctual.gcc.internal.PacedController;
import dev.punctual.gcc.internal.capacity.CapacityModel;
import dev.punctual.gcc.internal.classic.ClassicModel;

/**
 * Decides how fast to send, from what became of earlier packets.
 *
 * <p>A controller has no thread, socket or clock. One thread calls it, and passes the time in
 * microseconds on a monotonic clock. Sizes and rates count whole IP packets.
 *
 * <p>Report each packet with {@link #onPacketSent}. For each feedback message, report its packets
 * with {@link #onPacketAcked} and {@link #onPacketLost}, then call {@link #onFeedback}.
 *
 * <p>Applications do not implement this interface; later releases may add methods.
 */
public interface CongestionController {
  /** Stands for a time that the feedback did not carry. */
  long UNKNOWN_MICROS = Long.MIN_VALUE;

  /** Stands for a time that will not come unless something else happens first. */
  long NEVER_MICROS = Long.MAX_VALUE;

  /** Makes a controller for one path. */
  static CongestionController create(Profile profile, RateLimits limits) {
    requireNonNull(profile, "profile");
    requireNonNull(limits, "limits");
    return new PacedController(
        profile == Profile.CLASSIC ? new ClassicModel(limits) : new CapacityModel(limits));
  }

  /** Reports a packet sent. Sequence numbers rise and may skip values. */
  void onPacketSent(long sequence, int sizeBytes, boolean padding, long nowMicros);

  /**
   * Reports that a packet arrived, in rising sequence within one feedback message. A packet already
   * reported lost may be reported here, when it turns out to have been late.
   *
   * @param receivedMicros when, on the receiver's clock with any origin; or {@link #UNKNOWN_MICROS}
   */
  void onPacketAcked(long sequence, long receivedMicros);

  /** Reports that a packet was lost. */
  void onPacketLost(long sequence);

  /**
   * Reports that more packets have arrived with ECN's congestion mark. They count with the next
   * {@link #onFeedback}.
   *
   * @param scalable whether they were sent as ECT(1), which asks for L4S's marks (RFC 9331)
   */
  default void onPacketsMarked(long packets, boolean scalable) {}

  /**
   * Ends one feedback message, or one round of loss detection, and updates the estimates.
   *
   * @param roundTripMicros a fresh sample without the receiver's delay, or {@link #UNKNOWN_MICROS}
   */
  void onFeedback(long roundTripMicros, long nowMicros);

  /**
   * Reports what waits to be sent. Call it before {@link #nextSendMicros} whenever it has changed.
   * Padding is asked for only within half a second of a backlog above zero.
   *
   * @param waitingBytes zero when the source has nothing to send
   * @param deadlineMicros the shortest deadline that recent media had, as a duration; or {@link
   *     #NEVER_MICROS}
   */
  void onBacklog(long waitingBytes, long deadlineMicros, long nowMicros);

  /** When the next packet may leave; {@link #NEVER_MICROS} while the window is full. */
  long nextSendMicros(long nowMicros);

  /** When to send a packet of padding if no media waits; usually {@link #NEVER_MICROS}. */
  long nextPaddingMicros(long nowMicros);

  /** How large that packet should be at most. On a thin link a full one would delay audio. */
  default int paddingBytes() {
    return Integer.MAX_VALUE;
  }

  /**
   * The share of packets that the path loses whatever the rate, which leaves out our own overflow;
   * NaN if the profile cannot tell.
   */
  default double randomLossFraction() {
    return Double.NaN;
  }

  /** The rate that the sources should produce together. */
  long targetBitsPerSecond();

  /** The rate at which a backlog would reach the receiver: what a scheduler should plan with. */
  long drainBitsPerSecond();

  /** The rate at which packets are being paced out. */
  long pacingBitsPerSecond();

  /** The most that may be sent and not yet acknowledged or lost. */
  long windowBytes();

  /** How long a packet sent now would wait in the network's queues. */
  long queueDelayMicros();
}
