package dev.punctual.internal.engine.path;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

import dev.punctual.ConnectionOptions;
import dev.punctual.gcc.CongestionController;
import dev.punctual.gcc.RateLimits;
import dev.punctual.internal.engine.recovery.SentPacket;
import java.time.Duration;
import java.util.function.Supplier;
import org.jitsi.utils.stats.RateTracker;

/** Joins the controller, which counts IP packets, to the encoders, which count block bytes. */
public final class RateControl {
  /** The wire may run this much above the encoders' maximum, for headers, resends and repair. */
  private static final double WIRE_HEADROOM = 1.6;

  private static final long WIRE_HEADROOM_BITS_PER_SECOND = 150_000;

  /** The share of a full packet that is block bytes. */
  private static final double FULL_PACKET_EFFICIENCY = 0.95;

  private static final long DEADLINE_MEMORY_MICROS = 2_000_000;

  private final ConnectionOptions options;
  private final Supplier<CongestionController> newController;
  private final long originMicros;
  private final RateTracker wireRate = newWindow();
  private final RateTracker sourceRate = newWindow();
  private final RateTracker deliveredRate = newWindow();
  private CongestionController controller;
  // Bytes that the windows have not been given yet: they lock, so they are fed in batches.
  private long wireBytes;
  private long sourceBytes;
  private long deliveredBytes;
  private long windowMillis;
  private long shortestDeadlineMicros = NEVER_MICROS;
  private long shortestDeadlineSeenMicros;

  public RateControl(
      ConnectionOptions options, Supplier<CongestionController> newController, long nowMicros) {
    this.newController = newController;
    this.options = options;
    originMicros = nowMicros;
    controller = newController.get();
  }

  public CongestionController controller() {
    return controller;
  }

  public void onPathChanged() {
    controller = newController.get();
  }

  public void onBlock(long deadlineMicros, long nowMicros) {
    if (deadlineMicros <= shortestDeadlineMicros
        || nowMicros - shortestDeadlineSeenMicros > DEADLINE_MEMORY_MICROS) {
      shortestDeadlineMicros = deadlineMicros;
      shortestDeadlineSeenMicros = nowMicros;
    }
  }

  public void onBacklog(long waitingBytes, long nowMicros) {
    controller.onBacklog(waitingBytes, shortestDeadlineMicros, nowMicros);
  }

  public void onPacketSent(SentPacket packet) {
    if (packet.isCongestionControlled()) {
      controller.onPacketSent(packet.number, packet.wireBytes, packet.padding, packet.sentMicros);
    }
    // The controller never sees bare ACKs, so its target is already what they leave of the link.
    if (packet.ackEliciting && !packet.padding) {
      wireBytes += packet.wireBytes;
      feedWindows(packet.sentMicros);
    }
  }

  /** Block bytes were sent for the first time. */
  public void onSourceBytes(int sizeBytes) {
    sourceBytes += sizeBytes;
  }

  public void onDeliveredBytes(int sizeBytes) {
    deliveredBytes += sizeBytes;
  }

  public long deliveredBitsPerSecond(long nowMicros) {
    feedWindows(nowMicros);
    return 8 * deliveredRate.getRate(windowMillis);
  }

  /** The rate at which a backlog's block bytes would get through. */
  public long drainBitsPerSecond() {
    return (long) (controller.drainBitsPerSecond() * FULL_PACKET_EFFICIENCY);
  }

  /**
   * The controller's target without what is not new block bytes. While little is sent, that is
   * mostly a fixed cost of small packets; while much is, it is a share.
   */
  public long targetBitsPerSecond(long nowMicros) {
    feedWindows(nowMicros);
    double wire = 8.0 * wireRate.getRate(windowMillis);
    double source = 8.0 * sourceRate.getRate(windowMillis);
    double allowed = (double) controller.targetBitsPerSecond();
    double net =
        allowed >= wire
            ? source + (allowed - wire) * FULL_PACKET_EFFICIENCY
            : allowed * source / wire;
    RateLimits limits = options.rateLimits();
    return Math.max(
        limits.minBitsPerSecond(), Math.min(Math.round(net), limits.maxBitsPerSecond()));
  }

  private void feedWindows(long nowMicros) {
    long nowMillis = (nowMicros - originMicros) / 1000;
    if (nowMillis > windowMillis) {
      windowMillis = nowMillis;
      wireRate.update(wireBytes, nowMillis);
      sourceRate.update(sourceBytes, nowMillis);
      deliveredRate.update(deliveredBytes, nowMillis);
      wireBytes = 0;
      sourceBytes = 0;
      deliveredBytes = 0;
    }
  }

  public static CongestionController newController(ConnectionOptions options) {
    RateLimits net = options.rateLimits();
    long maxBitsPerSecond =
        (long) (net.maxBitsPerSecond() * WIRE_HEADROOM) + WIRE_HEADROOM_BITS_PER_SECOND;
    return CongestionController.create(
        options.congestionProfile(),
        new RateLimits(
            onTheWire(net.minBitsPerSecond()),
            onTheWire(net.startBitsPerSecond()),
            Math.min(maxBitsPerSecond, RateLimits.CEILING_BITS_PER_SECOND)));
  }

  private static long onTheWire(long bitsPerSecond) {
    return Math.min(
        (long) Math.ceil(bitsPerSecond / FULL_PACKET_EFFICIENCY),
        RateLimits.CEILING_BITS_PER_SECOND);
  }

  private static RateTracker newWindow() {
    return new RateTracker(Duration.ofMillis(500), Duration.ofMillis(10));
  }
}
