package dev.punctual.lab.internal.link;

import dev.punctual.lab.internal.Micros;
import java.util.SplittableRandom;

/**
 * A radio that sends in turns. A turn carries at once what the link could have carried since the
 * last, and what it leaves unused is lost.
 *
 * @param gapMicros the mean time between turns
 * @param granted whether turns are regular and an idle sender spends one on asking, as on a
 *     cellular uplink. Otherwise they come at random, as Wi-Fi's aggregates do.
 */
record Turns(Capacity steady, long gapMicros, boolean granted) implements Capacity {
  @Override
  public double bytesBefore(long micros) {
    long turn = firstTurnFrom(micros);
    return turn == 0 ? 0 : steady.bytesBefore(turnMicros(turn - 1));
  }

  @Override
  public double bytesBeforeWaking(long micros) {
    return bytesBefore(granted ? micros + gapMicros : micros);
  }

  @Override
  public long microsToReach(double bytes) {
    long micros = steady.microsToReach(bytes);
    return micros == Micros.NEVER ? micros : turnMicros(firstTurnFrom(micros));
  }

  @Override
  public long microsToPass(double bytes) {
    long micros = steady.microsToPass(bytes);
    return micros == Micros.NEVER ? micros : turnMicros(firstTurnFrom(micros + 1));
  }

  @Override
  public double nominalBitsPerSecond(long micros) {
    return steady.nominalBitsPerSecond(micros);
  }

  @Override
  public boolean isLumpy() {
    return true;
  }

  private long firstTurnFrom(long micros) {
    long turn = micros / gapMicros;
    return turnMicros(turn) >= micros ? turn : turn + 1;
  }

  /** Each gap's worth of time has one turn. Its place is a hash, so that nothing is stored. */
  private long turnMicros(long turn) {
    return turn * gapMicros + (granted ? 0 : new SplittableRandom(turn).nextLong(gapMicros));
  }
}
