package dev.punctual.gcc.internal;

/** The part of a controller that a profile chooses. Rates are in bits per second. */
public interface RateModel {
  /** Sees a packet leave, and may mark it as part of a probe. */
  void onSent(SentPacket packet, long inFlightBytes);

  /** Updates the estimates. */
  void onFeedback(Feedback feedback);

  /** As in the controller. */
  void onBacklog(long waitingBytes, long deadlineMicros, long nowMicros);

  /** From when padding is wanted, if the window allows it. */
  long paddingWantedMicros(long nowMicros);

  /** As in the controller. */
  default int paddingBytes() {
    return Integer.MAX_VALUE;
  }

  /** As in the controller. */
  default double randomLoss() {
    return Double.NaN;
  }

  /** How much may leave back to back before the pacer pauses to make up for it. */
  double trainBytes();

  /** Whether padding keeps to the pacing rate. If not, the model bounds it. */
  boolean pacesPadding();

  /** As in the controller. */
  double targetRate();

  /** As in the controller. */
  double drainRate();

  /** As in the controller. */
  double pacingRate();

  /** As in the controller. */
  long windowBytes();

  /** As in the controller. */
  long queueDelayMicros();
}
