package dev.punctual.gcc.internal;

/** What is known of one packet. Instances are reused, so a stage copies what it keeps. */
public final class SentPacket {
  enum State {
    IN_FLIGHT,
    ACKED,
    LOST
  }

  State state = State.ACKED;
  long sequence;

  /** When it left. */
  public long sentMicros;

  /** The whole IP packet. */
  public int sizeBytes;

  /** The bytes of this packet and all before it. */
  public long sentThroughBytes;

  /** Whether it carried only padding. */
  public boolean padding;

  /** The probe or train that it belongs to, or 0. */
  public int train;

  /** Whether it is the first of its train, if the profile notes it. */
  public boolean leadsTrain;

  /** The estimate when it left, in bits per second, if the profile notes it. */
  public double estimate;

  /** The bytes of its train up to its own end, if the profile notes it. */
  public double trainBytes;

  /** The part of the estimate that was in use when it left, if the profile notes it. */
  public double drainGain = 1;

  /** The source's rate when it left, in bits per second, if the profile notes it. */
  public double sourceRate;

  /** Whether it left at a rate that the link is known to carry, if the profile notes it. */
  public boolean restrained;

  /** Whether it was reported lost before it was acknowledged. */
  public boolean late;

  /** When it arrived, on our clock but for a constant; meaningful only if {@link #timed}. */
  public long arrivalMicros;

  /** Whether the feedback told when it arrived. */
  public boolean timed;

  /** The one-way delay but for a constant; meaningful only if {@link #timed}. */
  public long delayMicros() {
    return arrivalMicros - sentMicros;
  }
}
