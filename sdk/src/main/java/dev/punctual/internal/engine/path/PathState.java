package dev.punctual.internal.engine.path;

import dev.punctual.dtp.internal.send.SendPath;
import dev.punctual.internal.engine.mtu.JumboPackets;
import dev.punctual.internal.engine.mtu.PacketSize;
import dev.punctual.internal.engine.recovery.AckScheduler;
import dev.punctual.internal.engine.recovery.LossRate;
import dev.punctual.internal.engine.recovery.ReceivedPackets;
import dev.punctual.internal.engine.recovery.Recovery;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.engine.recovery.SentPackets;
import dev.punctual.internal.engine.timestamps.ArrivalTimes;
import dev.punctual.internal.engine.timestamps.FeedbackWriter;
import dev.punctual.internal.engine.timestamps.WireClock;
import dev.punctual.internal.wire.Agreement;

/**
 * One path to the peer: its packet numbers each way, recovery, round trip, clock offset, packet
 * size and controller. It is also the view of them that DTP plans with.
 */
public final class PathState implements SendPath {
  /** The controller is given this many round trips of traffic to find the rate. */
  private static final int ROUND_TRIPS_TO_MEASURE = 10;

  private static final long LEAST_MEASURING_MICROS = 500_000;

  /** A loss shows only in the ACK of a later packet, which may be a video frame away. */
  private static final long NEXT_PACKET_MICROS = 20_000;

  // Our packets.
  public final SentPackets sent = new SentPackets();
  public final Recovery recovery;

  // The peer's packets.
  public final ReceivedPackets received = new ReceivedPackets();
  public final AckScheduler acks;
  public final FeedbackWriter feedback;

  // What is measured.
  public final RoundTrip roundTrip;
  public final ArrivalTimes arrivals;
  public final JumboPackets jumbo;
  public final PacketSize packetSize;
  public final RateControl rates;
  public final LossRate loss = new LossRate();

  /** What a packet takes beside block frames. */
  public int overheadBytes;

  private long firstDataMicros = Long.MAX_VALUE;
  private boolean rateIsMeasured;

  public PathState(
      Agreement agreement,
      WireClock clock,
      RateControl rates,
      JumboPackets jumbo,
      long roundTripMicros,
      long nowMicros) {
    this.rates = rates;
    this.jumbo = jumbo;
    roundTrip = new RoundTrip(roundTripMicros, agreement.peer().maxAckDelayMicros());
    recovery = new Recovery(sent, roundTrip);
    acks = new AckScheduler(roundTrip, nowMicros);
    feedback = new FeedbackWriter(agreement, clock, roundTrip, received);
    arrivals = new ArrivalTimes(agreement, roundTrip);
    packetSize = new PacketSize(agreement.peer().maxUdpPayloadBytes(), jumbo);
  }

  /** A packet with block frames, sent at this time, was acknowledged. */
  public void onDataAcked(long sentMicros) {
    firstDataMicros = Math.min(firstDataMicros, sentMicros);
    rateIsMeasured |=
        sentMicros - firstDataMicros
            > Math.max(LEAST_MEASURING_MICROS, ROUND_TRIPS_TO_MEASURE * roundTrip.minMicros());
  }

  /** Forgets what was measured, because the same packet numbers now take another route. */
  public void onMigrated(long nowMicros) {
    sent.onPathChanged(nowMicros);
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
