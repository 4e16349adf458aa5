package dev.punctual.benchmarks.internal.micro;

import dev.punctual.dtp.internal.send.SendPath;

/** A path of 20 Mbit/s and 25 ms each way that never changes. */
record SteadyPath(double lossFraction) implements SendPath {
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
  public long minOneWayDelayMicros() {
    return ONE_WAY_MICROS;
  }

  @Override
  public long roundTripMicros() {
    return 2 * ONE_WAY_MICROS;
  }

  @Override
  public double randomLossFraction() {
    return lossFraction;
  }

  @Override
  public double lossBurstPackets() {
    return 1;
  }

  @Override
  public long lossNoticeMicros() {
    return 3 * ONE_WAY_MICROS;
  }

  @Override
  public long ackPatienceMicros() {
    return 8 * ONE_WAY_MICROS;
  }

  @Override
  public boolean rateIsMeasured() {
    return true;
  }

  @Override
  public int packetRoomBytes() {
    return PACKET_ROOM_BYTES;
  }
}
