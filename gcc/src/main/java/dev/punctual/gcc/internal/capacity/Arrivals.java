package dev.punctual.gcc.internal.capacity;

import dev.punctual.gcc.internal.Units;

/** The latest arrivals, in slices of time: how much came, and how soon at best. */
final class Arrivals {
  private static final int SLICES = 64;
  private static final long SLICE_MICROS = 12_000;

  /** Its times and total are those of its last packet. */
  private static final class Slice {
    long openedMicros;
    long arrivalMicros;
    long sentMicros;
    long totalBytes;
    double lowestDelayMicros;
  }

  private final Slice[] slices = new Slice[SLICES];
  private long count;
  private long totalBytes;

  Arrivals() {
    for (int i = 0; i < SLICES; i++) {
      slices[i] = new Slice();
    }
  }

  /** Counts a packet, whether or not its time is known. */
  void count(int sizeBytes) {
    totalBytes += sizeBytes;
  }

  /** Gives the times of the packet counted last. */
  void mark(long sentMicros, long arrivalMicros, double delayMicros) {
    if (count == 0 || arrivalMicros - slice(0).openedMicros >= SLICE_MICROS) {
      count++;
      slice(0).openedMicros = arrivalMicros;
      slice(0).arrivalMicros = arrivalMicros;
      slice(0).lowestDelayMicros = delayMicros;
    }
    Slice newest = slice(0);
    newest.arrivalMicros = Math.max(newest.arrivalMicros, arrivalMicros);
    newest.sentMicros = sentMicros;
    newest.totalBytes = totalBytes;
    newest.lowestDelayMicros = Math.min(newest.lowestDelayMicros, delayMicros);
  }

  /** How many slices there are. The newest has age 0. */
  int size() {
    return (int) Math.min(count, SLICES);
  }

  /** The age of the first slice that ended this long before another did; or else the size. */
  int ageBefore(int age, double micros) {
    int older = age;
    while (older < size() && slice(age).arrivalMicros - slice(older).arrivalMicros < micros) {
      older++;
    }
    return older;
  }

  /** The lowest delay from one age up to, but without, another. */
  double lowestDelayMicros(int fromAge, int toAge) {
    double lowestMicros = Double.POSITIVE_INFINITY;
    for (int age = fromAge; age < toAge; age++) {
      lowestMicros = Math.min(lowestMicros, slice(age).lowestDelayMicros);
    }
    return lowestMicros;
  }

  long sentMicros(int age) {
    return slice(age).sentMicros;
  }

  double bytesSince(int age) {
    return (double) (slice(0).totalBytes - slice(age).totalBytes);
  }

  /** The rate at which bytes have arrived since a slice; infinite for the newest. */
  double rateSince(int age) {
    return age == 0
        ? Double.POSITIVE_INFINITY
        : Units.bitsPerSecond(bytesSince(age), arrivalSpanMicros(age));
  }

  /** That rate over the one at which the same packets were sent. */
  double keptShareSince(int age) {
    return age == 0 ? 1 : (double) (sentMicros(0) - sentMicros(age)) / arrivalSpanMicros(age);
  }

  void clear() {
    count = 0;
  }

  private double arrivalSpanMicros(int age) {
    return (double) Math.max(1, slice(0).arrivalMicros - slice(age).arrivalMicros);
  }

  private Slice slice(int age) {
    return slices[(int) ((count - 1 - age) % SLICES)];
  }
}
