package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;

/** A recording that is played from {@code fromMicros} on, and paused during stalls. */
record Playback(Capacity recording, long fromMicros, Stalls stalls) implements Capacity {
  @Override
  public double bytesBefore(long micros) {
    return recording.bytesBefore(fromMicros + stalls.workedMicros(micros)) - skippedBytes();
  }

  @Override
  public long microsToReach(double bytes) {
    long micros = recording.microsToReach(skippedBytes() + bytes);
    return micros == Micros.NEVER ? micros : stalls.microsToWork(Math.max(0, micros - fromMicros));
  }

  @Override
  public double nominalBitsPerSecond(long micros) {
    return recording.nominalBitsPerSecond(fromMicros + stalls.workedMicros(micros));
  }

  @Override
  public boolean isLumpy() {
    return true;
  }

  private double skippedBytes() {
    return recording.bytesBefore(fromMicros);
  }
}
