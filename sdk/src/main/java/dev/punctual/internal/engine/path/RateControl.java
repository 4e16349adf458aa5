package dev.punctual.internal.engine.path;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

import dev.punctual.ConnectionOptions;
import dev.punctual.gcc.CongestionController;
import dev.punctual.gcc.RateLimits;
import dev.punctual.internal.engine.recovery.SentPacket;
import java.time.Duration;
import org.jitsi.utils.stats.RateTracker;

/** Joins the controllers, which count IP packets, to the encoders, which count block bytes. */
public final class RateControl {
  /** The wire may run this much above the encoders' maximum, for headers, resends and repair. */
  private static final double WIRE_HEADROOM = 1.6;

  private static final long WIRE_HEADROOM_BITS_PER_SECOND = 150_000;

  /** The share of a full packet that is block bytes. */
  static final double FULL_PACKET_EFFICIENCY = 0.95;

  private static final long DEADLINE_MEMORY_MICROS = 2_000_000;
  private static final double DEADLINE_MEMORY_BYTES = 10_000;
  private static final long AMPLE_DEADLINE_MICROS = 2_000_000;

  private final ConnectionOptions options;

  private final long originMicros;
  private final RateTracker wireRate = newWindow();
  private final RateTracker sourceRate = newWindow();
  private final RateTracker deliveredRate = newWindow();

  // Bytes that the windows have not been given yet: they lock, so they are fed in batches.
  private long wireBytes;
  private long sourceBytes;
  private long deliveredBytes;
  private long windowMillis;
  private long wireBitsPerSecond;
  private long shortestDeadlineMicros = NEVER_MICROS;
  private long shortestDeadlineSeenMicros;
  private double usualDeadlineMicros = AMPLE_DEADLINE_MICROS;

  public RateControl(ConnectionOptions options, long nowMicros) {
    this.options = options;
    originMicros = nowMicros;
  }

  public void onBlock(int sizeBytes, long deadlineMicros, long nowMicros) {
    double weight = sizeBytes / (sizeBytes + DEADLINE_MEMORY_BYTES);
    usualDeadlineMicros +=
        weight * (Math.min(deadlineMicros, AMPLE_DEADLINE_MICROS) - usualDeadlineMicros);
    if (deadlineMicros <= shortestDeadlineMicros
        || nowMicros - shortestDeadlineSeenMicros > DEADLINE_MEMORY_MICROS) {
      shortestDeadlineMicros = deadlineMicros;
      shortestDeadlineSeenMicros = nowMicros;
    }
  }

  /** The shortest deadline that recent blocks had. */
  public long shortestDeadlineMicros() {
    return shortestDeadlineMicros;
  }

  /** The deadline that most of the recent bytes had. */
  long usualDeadlineMicros() {
    return (long) usualDeadlineMicros;
  }

  /** What has lately been sent on all paths, without padding and bare ACKs. */
  long wireBitsPerSecond() {
    return wireBitsPerSecond;
  }

  public void onPacketSent(SentPacket packet) {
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

  /**
   * The controllers' target without what is not new block bytes. While little is sent, that is
   * mostly a fixed cost of small packets; while much is, it is a share.
   */
  public long targetBitsPerSecond(long allowedBitsPerSecond, long nowMicros) {
    feedWindows(nowMicros);
    wireBitsPerSecond = 8 * wireRate.getRate(windowMillis);
    double wire = (double) wireBitsPerSecond;
    double source = 8.0 * sourceRate.getRate(windowMillis);
    double allowed = (double) allowedBitsPerSecond;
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
    return newController(options, options.rateLimits().minBitsPerSecond());
  }

  /** The lowest rate is the connection's, so each further path does not claim it again. */
  public static CongestionController newControllerOfFurtherPath(ConnectionOptions options) {
    return newController(options, Math.max(1, options.rateLimits().minBitsPerSecond() / 10));
  }

  private static CongestionController newController(
      ConnectionOptions options, long minBitsPerSecond) {
    RateLimits net = options.rateLimits();
    long maxBitsPerSecond =
        (long) (net.maxBitsPerSecond() * WIRE_HEADROOM) + WIRE_HEADROOM_BITS_PER_SECOND;
    return CongestionController.create(
        options.congestionProfile(),
        new RateLimits(
            onTheWire(minBitsPerSecond),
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
