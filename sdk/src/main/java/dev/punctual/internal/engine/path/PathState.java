package dev.punctual.internal.engine.path;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

import dev.punctual.dtp.internal.send.SendPath;
import dev.punctual.gcc.CongestionController;
import dev.punctual.internal.engine.mtu.JumboPackets;
import dev.punctual.internal.engine.mtu.PacketSize;
import dev.punctual.internal.engine.mtu.SizeLimits;
import dev.punctual.internal.engine.recovery.AckScheduler;
import dev.punctual.internal.engine.recovery.EcnMarking;
import dev.punctual.internal.engine.recovery.LossRate;
import dev.punctual.internal.engine.recovery.ReceivedPackets;
import dev.punctual.internal.engine.recovery.Recovery;
import dev.punctual.internal.engine.recovery.RoundTrip;
import dev.punctual.internal.engine.recovery.SentPackets;
import dev.punctual.internal.engine.timestamps.ArrivalTimes;
import dev.punctual.internal.engine.timestamps.FeedbackWriter;
import dev.punctual.internal.engine.timestamps.WireClock;
import dev.punctual.internal.wire.Agreement;
import java.util.function.Supplier;

/**
 * One path to the peer: its packet numbers each way, recovery, round trip, clock offset, packet
 * size and controller. While it is alone, it is also the view of them that DTP plans with.
 */
public final class PathState implements SendPath {
  /** The controller is given this many round trips of traffic to find the rate. */
  private static final int ROUND_TRIPS_TO_MEASURE = 10;

  private static final long LEAST_MEASURING_MICROS = 500_000;

  // The controller is slow to call a loss random, so repair goes by somewhat more than it admits.
  private static final double RANDOM_LOSS_SLACK = 1.5;
  private static final double UNEXPLAINED_LOSS = 0.01;

  /** The longest pause is forgotten in this many times its length. */
  private static final int PAUSE_MEMORY = 16;

  // What may wait below a tunnel: a part of the shortest deadline, but time for an ACK at least.
  private static final double TUNNEL_QUEUE_OF_DEADLINE = 0.15;
  private static final long LEAST_TUNNEL_QUEUE_MICROS = 25_000;
  private static final int TUNNEL_SPARE_BYTES = 3_000;

  /** What a tunnel's socket buffer is sure to take, so that none of it need be sent again. */
  private static final int MOST_TUNNEL_BYTES = 192_000;

  public final long id;

  // Our packets.
  public final SentPackets sent = new SentPackets();
  public final Recovery recovery;
  public final EcnMarking ecn;

  // The peer's packets.
  public final ReceivedPackets received = new ReceivedPackets();
  public final AckScheduler acks;
  public final FeedbackWriter feedback;

  // What is measured.
  public final RoundTrip roundTrip;
  public final ArrivalTimes arrivals;
  public final JumboPackets jumbo;
  public final PacketSize packetSize;
  public final Doubt doubt;
  public final Fading fading;
  final SharedQueue sharedQueue = new SharedQueue();
  public final LossRate loss = new LossRate();

  /** What a packet takes beside block frames. */
  public int overheadBytes;

  /** The peer has answered on it, and neither end has abandoned it. */
  public boolean usable;

  public boolean abandoned;

  /** TCP carries it, so a packet is lost only if one of the ends had no room for it. */
  public boolean reliable;

  /** One of the ends wants it used only when no other works. */
  public boolean backup;

  /** The scheduler may put blocks on it now. */
  public boolean carrying;

  private final Supplier<CongestionController> newController;
  private CongestionController controller;
  private long firstDataMicros = Long.MAX_VALUE;
  private boolean rateIsMeasured;
  private long lastAskedMicros;
  private long pauseMicros;
  private long deadlineMicros = NEVER_MICROS;

  public PathState(
      long id,
      Agreement agreement,
      WireClock clock,
      Supplier<CongestionController> newController,
      SizeLimits limits,
      boolean l4s,
      long roundTripMicros,
      long nowMicros) {
    this.id = id;
    this.newController = newController;
    controller = newController.get();
    lastAskedMicros = nowMicros;
    jumbo = new JumboPackets(limits::unfragmentedBytes);
    roundTrip = new RoundTrip(roundTripMicros, agreement.peer().maxAckDelayMicros());
    ecn = new EcnMarking(l4s, roundTrip);
    recovery = new Recovery(sent, roundTrip, ecn);
    acks = new AckScheduler(roundTrip, nowMicros);
    feedback = new FeedbackWriter(id, agreement, clock, roundTrip, received);
    arrivals = new ArrivalTimes(id, agreement, clock, roundTrip);
    doubt = new Doubt(recovery, roundTrip);
    fading = new Fading(recovery, roundTrip, nowMicros);
    packetSize = new PacketSize(agreement.peer().maxUdpPayloadBytes(), limits, jumbo);
  }

  public CongestionController controller() {
    return controller;
  }

  /** The rate at which a backlog's block bytes would get through, were none lost. */
  public long drainBitsPerSecond() {
    return (long) (controller.drainBitsPerSecond() * RateControl.FULL_PACKET_EFFICIENCY);
  }

  /** See {@link CongestionController#onBacklog}. */
  public void onBacklog(long waitingBytes, long shortestDeadlineMicros, long nowMicros) {
    deadlineMicros = shortestDeadlineMicros;
    controller.onBacklog(waitingBytes, shortestDeadlineMicros, nowMicros);
  }

  /** Whether more may be in flight, whatever the controller says. */
  public boolean hasRoom() {
    return recovery.hasRoom() && !(reliable && recovery.inFlightBytes() >= tunnelWindowBytes());
  }

  /**
   * When TCP stalls or slows, what it was given waits in the kernel or a proxy, where nothing can
   * be dropped or overtaken. The controller takes such stalls for jitter, and would widen its
   * window.
   */
  private double tunnelWindowBytes() {
    double queueMicros =
        Math.max(LEAST_TUNNEL_QUEUE_MICROS, TUNNEL_QUEUE_OF_DEADLINE * (double) deadlineMicros);
    double micros = (double) roundTrip.recentMinMicros() + queueMicros;
    double carriedBytes = (double) controller.drainBitsPerSecond() * micros / 8e6;
    return Math.min(TUNNEL_SPARE_BYTES + carriedBytes, MOST_TUNNEL_BYTES);
  }

  /** When its next packet of blocks may leave, or never while its window is full. */
  public long nextSendMicros(long nowMicros) {
    return hasRoom() ? controller.nextSendMicros(nowMicros) : NEVER_MICROS;
  }

  /** Unlike {@link #oneWayDelayMicros}, it goes by a guess until the path is measured. */
  long likelyDelayMicros() {
    return roundTrip.minMicros() / 2
        + Math.max(controller.queueDelayMicros(), fading.holdupMicros());
  }

  /** An ack-eliciting packet was sent. The pauses between those delay the news of a loss. */
  public void onAsked(long nowMicros) {
    long gapMicros = nowMicros - lastAskedMicros;
    lastAskedMicros = nowMicros;
    pauseMicros =
        Math.min(
            Math.max(gapMicros, pauseMicros - gapMicros / PAUSE_MEMORY),
            roundTrip.probeTimeoutMicros());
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
    ecn.onPathChanged();
    roundTrip.forget();
    arrivals.forget();
    jumbo.onRates(0, 0);
    packetSize.restart();
    controller = newController.get();
    firstDataMicros = Long.MAX_VALUE;
    rateIsMeasured = false;
  }

  @Override
  public long bitsPerSecond() {
    return Math.max(1, (long) (drainBitsPerSecond() * (1 - Math.min(lossFraction(), 0.5))));
  }

  @Override
  public long oneWayDelayMicros() {
    return minOneWayDelayMicros() + controller.queueDelayMicros();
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
  public double randomLossFraction() {
    if (reliable) {
      return 0;
    }
    double random = controller.randomLossFraction();
    return Double.isNaN(random)
        ? lossFraction()
        : Math.min(lossFraction(), RANDOM_LOSS_SLACK * random + UNEXPLAINED_LOSS);
  }

  @Override
  public double lossBurstPackets() {
    return loss.burstPackets();
  }

  @Override
  public long lossNoticeMicros() {
    return roundTrip.smoothedMicros() + Math.max(pauseMicros, roundTrip.smoothedMicros() / 8);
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
