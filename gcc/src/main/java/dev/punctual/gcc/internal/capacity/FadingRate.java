package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;

/** A rate of bytes, in which older bytes count for exponentially less. */
final class FadingRate {
  /** Up to here the curve is a line, which spares a fast sender an exponential for each packet. */
  private static final double STRAIGHT_AGE = 1e-4;

  private final double agePerMicro;
  private double bytes;
  private long lastMicros;

  FadingRate(double memoryMicros) {
    agePerMicro = 1 / memoryMicros;
  }

  void add(double moreBytes, long nowMicros) {
    bytes = faded(nowMicros) + moreBytes;
    lastMicros = nowMicros;
  }

  double rate(long nowMicros) {
    return Units.bitsPerSecond(faded(nowMicros) * agePerMicro, 1);
  }

  private double faded(long nowMicros) {
    double age = (double) Math.max(0, nowMicros - lastMicros) * agePerMicro;
    return bytes * (age < STRAIGHT_AGE ? 1 - age : Math.exp(-age));
  }
}
