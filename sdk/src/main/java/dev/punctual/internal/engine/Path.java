package dev.punctual.internal.engine;

import dev.punctual.dtp.internal.send.SendPath;
import dev.punctual.internal.wire.Agreement;

/** All that is measured of the path toward the peer, and the view of it that DTP plans with. */
final class Path implements SendPath {
  /** The controller is given this many round trips of traffic to find the rate. */
  private static final int ROUND_TRIPS_TO_MEASURE = 10;

  private static final long LEAST_MEASURING_MICROS = 500_000;

  /** A loss shows only in the ACK of a later packet, which may be a video frame away. */
  private static final long NEXT_PACKET_MICROS = 20_000;

  final RoundTrip roundTrip;
  final ArrivalTimes arrivals;
  final JumboPackets jumbo;
  final PacketSize packetSize;
  final RateControl rates;
  final LossRate loss = new LossRate();

  /** What a packet takes beside block frames. */
  int overheadBytes;

  private long firstDataMicros = Long.MAX_VALUE;
  private boolean rateIsMeasured;

  Path(Agreement agreement, RateControl rates, JumboPackets jumbo, long roundTripMicros) {
    this.rates = rates;
    this.jumbo = jumbo;
    roundTrip = new RoundTrip(roundTripMicros, agreement.peer().maxAckDelayMicros());
    arrivals = new ArrivalTimes(agreement, roundTrip);
    packetSize = new PacketSize(agreement.peer().maxUdpPayloadBytes(), jumbo);
  }

  /** A packet with block frames, sent at this time, was acknowledged. */
  void onDataAcked(long sentMicros) {
    firstDataMicros = Math.min(firstDataMicros, sentMicros);
    rateIsMeasured |=
        sentMicros - firstDataMicros
            > Math.max(LEAST_MEASURING_MICROS, ROUND_TRIPS_TO_MEASURE * roundTrip.minMicros());
  }

  void forget() {
    roundTrip.forget();
    arrivals.forget();
    jumbo.onRates(0, 0);
    packetSize.restart();
    rates.onPathChanged();
    firstDataMicros = Long.MAX_VALUE;
    rateIsMeasured = false;
  }

  @Override
  public long bitsPerSecond() {
    return Math.max(1, (long) (rates.drainBitsPerSecond() * (1 - Math.min(lossFraction(), 0.5))));
  }

  @Override
  public long oneWayDelayMicros() {
    return minOneWayDelayMicros() + rates.controller().queueDelayMicros();
  }

  @Override
  public long minOneWayDelayMicros() {
    return roundTrip.isMeasured() ? roundTrip.minMicros() / 2 : 0;
  }

  @Override
  public long roundTripMicros() {
    return roundTrip.smoothedMicros();
  }

  @Override
  public double lossFraction() {
    return loss.fraction();
  }

  @Override
  public double lossBurstPackets() {
    return loss.burstPackets();
  }

  @Override
  public long lossNoticeMicros() {
    return roundTrip.smoothedMicros() * 9 / 8 + NEXT_PACKET_MICROS;
  }

  @Override
  public long ackPatienceMicros() {
    return 3 * roundTrip.probeTimeoutMicros();
  }

  @Override
  public boolean rateIsMeasured() {
    return rateIsMeasured;
  }

  @Override
  public int packetRoomBytes() {
    return packetSize.bytes() - overheadBytes;
  }
}
