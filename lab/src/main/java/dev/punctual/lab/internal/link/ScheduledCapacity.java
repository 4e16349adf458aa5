package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;

/** A rate that changes in steps. It may be zero for a while, or for good. */
final class ScheduledCapacity implements Capacity {
  private final Schedule bitsPerSecond;
  private final Stalls stalls;
  private final double[] bytesBeforeStep;

  ScheduledCapacity(Schedule bitsPerSecond, Stalls stalls) {
    this.stalls = stalls;
    this.bitsPerSecond = bitsPerSecond;
    bytesBeforeStep = new double[bitsPerSecond.steps()];
    for (int step = 1; step < bytesBeforeStep.length; step++) {
      bytesBeforeStep[step] = bytesBefore(step - 1, bitsPerSecond.startMicros(step));
    }
  }

  double mostBitsPerSecond() {
    return bitsPerSecond.max();
  }

  Capacity with(Stalls stalls) {
    return new ScheduledCapacity(bitsPerSecond, stalls);
  }

  @Override
  public double bytesBefore(long micros) {
    return bytesBefore(bitsPerSecond.stepAt(micros), micros);
  }

  private double bytesBefore(int step, long micros) {
    long elapsedMicros = stalls.workedMicros(micros) - workedBefore(step);
    return bytesBeforeStep[step] + elapsedMicros * bitsPerSecond.value(step) / 8e6;
  }

  @Override
  public long microsToReach(double bytes) {
    int step = 0;
    int high = bytesBeforeStep.length - 1;
    while (step < high) {
      int middle = (step + high + 1) >>> 1;
      if (bytesBeforeStep[middle] < bytes) {
        step = middle;
      } else {
        high = middle - 1;
      }
    }
    double micros = (bytes - bytesBeforeStep[step]) * 8e6 / bitsPerSecond.value(step);
    return stalls.microsToWork(Math.min(Micros.NEVER, Math.round(workedBefore(step) + micros)));
  }

  private long workedBefore(int step) {
    return stalls.workedMicros(bitsPerSecond.startMicros(step));
  }

  @Override
  public boolean isLumpy() {
    return stalls.lengthMicros() > 0;
  }

  @Override
  public double nominalBitsPerSecond(long micros) {
    return bitsPerSecond.at(micros);
  }
}
