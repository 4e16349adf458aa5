package dev.punctual.benchmarks.internal.micro;

import dev.punctual.dtp.PathEstimate;

/** A path of 20 Mbit/s and 25 ms each way that never changes. */
final class SteadyPath implements PathEstimate {
  static final int PACKET_ROOM_BYTES = 1440;
  static final long PACKET_MICROS = 8 * PACKET_ROOM_BYTES / 20;
  static final long ONE_WAY_MICROS = 25_000;

  @Override
  public long bitsPerSecond() {
    return 20_000_000;
  }

  @Override
  public long oneWayDelayMicros() {
    return ONE_WAY_MICROS;
  }

  @Override
  public long roundTripMicros() {
    return 2 * ONE_WAY_MICROS;
  }

  @Override
  public double lossFraction() {
    return 0;
  }

  @Override
  public double lossBurstPackets() {
    return 1;
  }
}
