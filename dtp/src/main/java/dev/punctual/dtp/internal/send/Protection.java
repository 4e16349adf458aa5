package dev.punctual.dtp.internal.send;

import static dev.punctual.dtp.internal.fec.RepairPlanner.PACKET_OVERHEAD_BYTES;

import dev.punctual.dtp.internal.fec.GroupShape;
import dev.punctual.dtp.internal.fec.LossModel;
import dev.punctual.dtp.internal.fec.RepairPlanner;

/**
 * Buys a block a better chance of being on time, as far as that is worth the bytes: with repair
 * symbols when it is first sent, and with extra copies when a piece is resent.
 */
final class Protection {
  /** With room on the link, a block may double in size for this rise in its chance of arrival. */
  private static final double PRICE_WITH_ROOM = 0.02;

  // A block below both of these costs the link little however much it grows, so it is priced as if
  // it were that large.
  private static final int SMALL_BYTES = 5_000;
  private static final long SMALL_MICROS = 20_000;

  /** A queue in the network may be others' doing, but a wait to be sent is all our own. */
  private static final int OWN_QUEUE_WEIGHT = 2;

  private static final double NEGLIGIBLE_LOSS = 0.0005;
  private static final long CROWDING_LASTS_MICROS = 500_000;

  private final SendPath path;
  private final LossModel model = new LossModel();
  private final Resends resends = new Resends(model);
  private final RepairPlanner planner = new RepairPlanner();
  private final GroupShape plan = new GroupShape();
  private long crowdedUntilMicros = Long.MIN_VALUE;
  private int crowdedOutPriority;

  Protection(SendPath path) {
    this.path = path;
  }

  /** Notes a block that there was no time to send: repair now takes the place of such blocks. */
  void onCrowdedOut(OutboundBlock block, long nowMicros) {
    crowdedUntilMicros = nowMicros + CROWDING_LASTS_MICROS;
    crowdedOutPriority = block.priority();
  }

  /** Starts a group at the block's next new byte, unless resends would serve that byte as well. */
  void consider(OutboundBlock block, int maxSymbolBytes, long nowMicros) {
    if (block.nextOffset() == 0) {
      block.waitedMicros = nowMicros - block.startMicros();
    }
    if (!block.needsPlan() || !isAtRisk(block)) {
      return;
    }
    double pricePerByte = pricePerByte(block, nowMicros);
    int pieceBytes = Math.min(block.unsentBytes(), maxSymbolBytes);
    double pricePerPiece = pricePerByte * (pieceBytes + PACKET_OVERHEAD_BYTES);
    describe(block, pricePerPiece);
    long leftMicros = leftMicros(block, nowMicros);
    // Repair costs at least a piece for each piece lost, so this one is better left to resends.
    if (resends.chanceOfFailing(leftMicros) < pricePerPiece) {
      return;
    }
    int groups = divideUp(block.unsentBytes(), RepairPlanner.MAX_FULL_SYMBOLS * maxSymbolBytes);
    int groupBytes = divideUp(block.unsentBytes(), groups);
    plan.set(block.nextOffset(), groupBytes, divideUp(groupBytes, maxSymbolBytes), 0);
    long spareBytes =
        (long) (leftMicros * (path.bitsPerSecond() / 8e6)) - block.remainingSourceBytes();
    double resendFails = resends.chanceOfFailing(leftMicros - sendingMicros(groupBytes));
    planner.plan(plan, model, resendFails, pricePerByte, Math.max(0, spareBytes / groups));
    block.addPlan(plan);
  }

  /** How many copies should follow a piece of this size that has just been resent. */
  int extraCopies(OutboundBlock block, int pieceBytes, long nowMicros) {
    if (!isAtRisk(block)) {
      return 0;
    }
    describe(block, pricePerByte(block, nowMicros) * (pieceBytes + PACKET_OVERHEAD_BYTES));
    return resends.copies(leftMicros(block, nowMicros)) - 1;
  }

  private boolean isAtRisk(OutboundBlock block) {
    return !block.isReliable()
        && block.sizeBytes() > 0
        && path.randomLossFraction() >= NEGLIGIBLE_LOSS;
  }

  /** Sets the models up for this block. Later blocks are taken to be of its size. */
  private void describe(OutboundBlock block, double pricePerPiece) {
    model.set(path.randomLossFraction(), path.lossBurstPackets());
    resends.set(
        path.roundTripMicros(),
        Math.max(1, path.lossNoticeMicros() - path.roundTripMicros()),
        Math.max(1, block.sizeBytes() / path.packetRoomBytes()),
        pricePerPiece);
  }

  private double pricePerByte(OutboundBlock block, long nowMicros) {
    int worth = 1 + block.dependents();
    double displacedValue =
        nowMicros < crowdedUntilMicros
            ? Math.scalb(1.0, Math.min(0, block.priority() - crowdedOutPriority))
            : 0;
    double price =
        Math.max(Math.pow(PRICE_WITH_ROOM / worth, 1 - queuedShare(block)), displacedValue / worth);
    long smallBytes = Math.min(SMALL_BYTES, SMALL_MICROS * path.bitsPerSecond() / 8_000_000);
    return price / Math.max(block.sizeBytes(), smallBytes);
  }

  /**
   * The share of a block's time that goes to queues, here and in the network. Repair lengthens
   * them, which leaves less time for resends and would call for yet more, so its price must rise.
   */
  private double queuedShare(OutboundBlock block) {
    long queuedMicros =
        OWN_QUEUE_WEIGHT * block.waitedMicros
            + path.oneWayDelayMicros()
            - path.minOneWayDelayMicros();
    return Math.min(
        1,
        queuedMicros / (double) Math.max(1, block.deadlineMicros() - path.minOneWayDelayMicros()));
  }

  /** How long before its deadline a packet sent now would arrive. */
  private long leftMicros(OutboundBlock block, long nowMicros) {
    return block.dueMicros() - nowMicros - path.oneWayDelayMicros();
  }

  private long sendingMicros(int sizeBytes) {
    return sizeBytes * 8_000_000L / path.bitsPerSecond();
  }

  private static int divideUp(int dividend, int divisor) {
    return (dividend + divisor - 1) / divisor;
  }
}
