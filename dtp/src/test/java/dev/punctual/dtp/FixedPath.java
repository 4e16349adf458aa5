package dev.punctual.dtp;

import dev.punctual.dtp.internal.send.SendPath;

/** A path that a test sets: by default a byte a microsecond, and 10 ms each way. */
public final class FixedPath implements SendPath {
  public long bitsPerSecond = 8_000_000;
  public long oneWayMicros = 10_000;
  public double lossFraction;
  public double overflowFraction;
  public double lossBurstPackets = 1;
  public long pauseMicros = 2_500;
  public int packetRoomBytes = 1400;

  @Override
  public long bitsPerSecond() {
    return bitsPerSecond;
  }

  @Override
  public long oneWayDelayMicros() {
    return oneWayMicros;
  }

  @Override
  public long roundTripMicros() {
    return 2 * oneWayMicros;
  }

  @Override
  public double lossFraction() {
    return lossFraction;
  }

  @Override
  public double randomLossFraction() {
    return lossFraction - overflowFraction;
  }

  @Override
  public double lossBurstPackets() {
    return lossBurstPackets;
  }

  @Override
  public long minOneWayDelayMicros() {
    return oneWayMicros;
  }

  @Override
  public long lossNoticeMicros() {
    return roundTripMicros() + pauseMicros;
  }

  @Override
  public long ackPatienceMicros() {
    return 3 * roundTripMicros();
  }

  @Override
  public boolean rateIsMeasured() {
    return true;
  }

  @Override
  public int packetRoomBytes() {
    return packetRoomBytes;
  }
}
