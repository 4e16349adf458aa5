package dev.punctual.lab.internal.link;

/**
 * What a bottleneck can carry, as a running total of bytes over time. A packet takes the next
 * stretch of that total, so one rule serves both rate schedules and cellular recordings.
 */
public interface Capacity {
  /** A rate in bits per second that changes in steps. */
  static Capacity of(Schedule bitsPerSecond) {
    return new ScheduledCapacity(bitsPerSecond, Stalls.NONE);
  }

  /** A recording: the milliseconds, in order, at which 1500 bytes may leave. It repeats. */
  static Capacity cellular(long[] opportunitiesMillis) {
    return new CellularCapacity(opportunitiesMillis);
  }

  /** This recording without its start. */
  default Capacity from(long micros) {
    return new Playback(this, micros, Stalls.NONE);
  }

  /** The bytes that could have left before this time. */
  double bytesBefore(long micros);

  /** Where in the running total a packet starts that finds the link idle at this time. */
  default double bytesBeforeWaking(long micros) {
    return bytesBefore(micros);
  }

  /** When the running total reaches {@code bytes}; {@code Micros.NEVER} if it does not. */
  long microsToReach(double bytes);

  /** When the byte after {@code bytes} leaves, so that a pause there counts as waiting. */
  default long microsToPass(double bytes) {
    return microsToReach(bytes + 0.01);
  }

  /** The rate that turns a queue's length in time into bytes. For a recording, its mean. */
  double nominalBitsPerSecond(long micros);

  /** Whether bytes leave in lumps, so that only means over longer spans say much. */
  default boolean isLumpy() {
    return false;
  }

  /** The mean rate over a span. */
  default double meanBitsPerSecond(long fromMicros, long toMicros) {
    return (bytesBefore(toMicros) - bytesBefore(fromMicros)) * 8e6 / (toMicros - fromMicros);
  }
}
