package dev.punctual.internal.engine.path;

import dev.punctual.dtp.internal.send.OutboundBlock;
import dev.punctual.dtp.internal.send.SendPath;
import dev.punctual.internal.engine.recovery.SentPacket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A connection's paths, which of them carry blocks now, and the view of those that DTP plans with.
 */
public final class PathSet implements SendPath {
  /** Another path takes the lead only if it is this much quicker. */
  private static final double CLEARLY_QUICKER = 0.8;

  private static final long SAME_DELAY_MICROS = 5_000;
  private static final int PACKETS_PER_BLOCK = 10;

  /** A path counts toward the target if its own delay takes at most this much of the deadline. */
  private static final double MOST_OF_DEADLINE = 0.75;

  /** A path that fades keeps this much of its rate free. */
  private static final double FADING_RESERVE = 0.55;

  /** The target stays at this much of what the best path alone allows, or above. */
  private static final double LEAST_OF_BEST = 0.65;

  public final RateControl rates;
  public final PathScheduler scheduler = new PathScheduler(this);

  final List<PathState> all = new ArrayList<>(1);

  /** The lead first. */
  final List<PathState> carrying = new ArrayList<>(1);

  private PathState lead;
  private long reviewedMicros;

  /** Whether another path than the lead adds to the rate, or has only just stopped. */
  private boolean hasSecond;

  // The latest packet that a controller was told of.
  private @Nullable PathState latestPath;
  private long latestNumber;
  private long latestMicros;

  public PathSet(PathState first, RateControl rates) {
    this.rates = rates;
    lead = first;
    first.usable = true;
    all.add(first);
    carry(first);
  }

  public void add(PathState path) {
    all.add(path);
    all.forEach(each -> each.feedback.nameThePath());
  }

  public void remove(PathState path, long nowMicros) {
    all.remove(path);
    review(nowMicros);
  }

  /** False for the usual connection, which has nothing to choose. */
  public boolean areSeveral() {
    return all.size() > 1;
  }

  /** The quickest of those that carry blocks. It stands for the connection in estimates. */
  public PathState lead() {
    return lead;
  }

  /**
   * Decides which paths carry blocks: the answering ones, failing those the backups, and failing
   * those all.
   */
  public void review(long nowMicros) {
    reviewedMicros = nowMicros;
    hasSecond = false;
    PathState oldLead = lead;
    boolean anyFlows = false;
    for (int i = 0; i < all.size(); i++) {
      anyFlows |= all.get(i).usable && !all.get(i).fading.isStalled(nowMicros);
    }
    Rank best = Rank.UNUSABLE;
    for (int i = 0; i < all.size(); i++) {
      PathState path = all.get(i);
      path.doubt.review(nowMicros);
      if (path.usable) {
        path.fading.review(rates.usualDeadlineMicros(), anyFlows, nowMicros);
      }
      path.carrying = false;
      Rank rank = rankOf(path, nowMicros);
      best = rank.compareTo(best) < 0 ? rank : best;
    }
    carrying.clear();

    if (best == Rank.UNUSABLE) {
      return;
    }
    for (int i = 0; i < all.size(); i++) {
      PathState path = all.get(i);
      if (rankOf(path, nowMicros) == best
          && (rankOf(lead, nowMicros) != best
              || costMicros(path) < CLEARLY_QUICKER * costMicros(lead))) {
        lead = path;
      }
    }
    carry(lead);
    for (int i = 0; i < all.size(); i++) {
      PathState path = all.get(i);
      Rank rank = rankOf(path, nowMicros);
      if (path != lead && rank == best) {
        carry(path);
      }
      hasSecond |=
          path != lead && (path.carrying || isMerelyOverdue(path, nowMicros)) && addsRate(path);
      if (lead != oldLead) {
        path.sharedQueue.forget();
      }
    }
  }

  public void onSent(PathState path, SentPacket packet) {
    rates.onPacketSent(packet);
    if (!areSeveral() || !packet.isCongestionControlled()) {
      return;
    }
    PathState before = latestPath;
    long apartMicros = packet.sentMicros - latestMicros;
    if (before == lead && path != lead) {
      path.sharedQueue.onPair(true, latestNumber, packet.number, apartMicros, packet.sentMicros);
    } else if (before != null && before != lead && path == lead) {
      before.sharedQueue.onPair(false, packet.number, latestNumber, apartMicros, packet.sentMicros);
    }
    latestPath = path;
    latestNumber = packet.number;
    latestMicros = packet.sentMicros;
  }

  /**
   * The path that should send a PING right behind this one's train, if any; see {@link
   * SharedQueue}.
   */
  public @Nullable PathState pathToPair(PathState path, long nowMicros) {
    if (path != lead) {
      return path.sharedQueue.wantsPair(false, nowMicros) ? lead : null;
    }
    for (int i = 1; i < carrying.size(); i++) {
      if (carrying.get(i).sharedQueue.wantsPair(true, nowMicros)) {
        return carrying.get(i);
      }
    }
    return null;
  }

  public void onAcked(PathState path, SentPacket packet) {
    for (int i = 0; i < all.size(); i++) {
      PathState other = all.get(i);
      if (other != lead && (path == lead || path == other)) {
        other.sharedQueue.onAcked(path == lead, packet, reviewedMicros);
      }
    }
  }

  /** Lets each path decide on jumbo packets. */
  public void onDeliveredRate(long bitsPerSecond) {
    for (int i = 0; i < all.size(); i++) {
      all.get(i).jumbo.onRates(all.get(i).drainBitsPerSecond(), bitsPerSecond);
    }
  }

  /** What the controllers allow the sources together. */
  public long targetBitsPerSecond() {
    if (!hasSecond) {
      return lead.controller().targetBitsPerSecond();
    }
    double sum = 0;
    long most = 0;
    for (int i = 0; i < carrying.size(); i++) {
      PathState path = carrying.get(i);
      long target = addsRate(path) ? path.controller().targetBitsPerSecond() : 0;
      sum += target * (1 - FADING_RESERVE * path.fading.level());
      most = Math.max(most, target);
    }
    return (long) Math.max(sum, LEAST_OF_BEST * most);
  }

  @Override
  public long bitsPerSecond() {
    long sum = lead.bitsPerSecond();
    for (int i = 1; i < carrying.size(); i++) {
      sum += addsRate(carrying.get(i)) ? carrying.get(i).bitsPerSecond() : 0;
    }
    return sum;
  }

  @Override
  public long oneWayDelayMicros() {
    return least(PathState::oneWayDelayMicros);
  }

  @Override
  public long minOneWayDelayMicros() {
    return least(PathState::minOneWayDelayMicros);
  }

  @Override
  public long roundTripMicros() {
    return lead.roundTripMicros();
  }

  @Override
  public double lossFraction() {
    return mean(PathState::lossFraction);
  }

  @Override
  public double randomLossFraction() {
    return mean(PathState::randomLossFraction);
  }

  @Override
  public double lossBurstPackets() {
    return Math.max(1, mean(PathState::lossBurstPackets));
  }

  @Override
  public long lossNoticeMicros() {
    return lead.lossNoticeMicros();
  }

  @Override
  public long ackPatienceMicros() {
    long micros = lead.ackPatienceMicros();
    for (int i = 0; i < all.size(); i++) {
      micros = Math.max(micros, all.get(i).usable ? all.get(i).ackPatienceMicros() : 0);
    }
    return micros;
  }

  @Override
  public boolean rateIsMeasured() {
    return lead.rateIsMeasured();
  }

  @Override
  public int packetRoomBytes() {
    return (int) least(PathState::packetRoomBytes);
  }

  @Override
  public boolean suits(OutboundBlock block, long pathId, long nowMicros) {
    return !areSeveral() || scheduler.suits(block, pathId, nowMicros);
  }

  /**
   * False for a path that is too long for most of what is sent, such as a satellite's in a call.
   */
  boolean isQuickEnough(PathState path) {
    return path == lead
        || path.roundTrip.minMicros() / 2.0 <= MOST_OF_DEADLINE * rates.usualDeadlineMicros();
  }

  private boolean addsRate(PathState path) {
    return path == lead || (isQuickEnough(path) && !path.sharedQueue.isOnTrial(reviewedMicros));
  }

  /** False for a path that is kept out of use by more than its silence. */
  boolean isMerelyOverdue(PathState path, long nowMicros) {
    return rankOf(path, nowMicros) == Rank.OVERDUE
        && !path.backup
        && !path.sharedQueue.isResting(nowMicros);
  }

  private void carry(PathState path) {
    path.carrying = true;
    carrying.add(path);
  }

  private long least(ToLongFunction<PathState> figure) {
    long least = figure.applyAsLong(lead);
    for (int i = 1; i < carrying.size(); i++) {
      least = Math.min(least, figure.applyAsLong(carrying.get(i)));
    }
    return least;
  }

  /** Each path weighs as much as it carries. */
  private double mean(ToDoubleFunction<PathState> figure) {
    if (carrying.size() <= 1) {
      return figure.applyAsDouble(lead);
    }
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < carrying.size(); i++) {
      double weight = (double) carrying.get(i).bitsPerSecond();
      sum += weight * figure.applyAsDouble(carrying.get(i));
      weights += weight;
    }
    return sum / weights;
  }

  /** The delay of the empty path, and more for each resend that a block is likely to need. */
  private static double costMicros(PathState path) {
    return path.roundTrip.minMicros() * (1 + PACKETS_PER_BLOCK * path.lossFraction())
        + SAME_DELAY_MICROS;
  }

  private Rank rankOf(PathState path, long nowMicros) {
    if (!path.usable) {
      return Rank.UNUSABLE;
    }
    if (path.doubt.isDark(nowMicros)) {
      return Rank.DARK;
    }
    if (path != lead && path.loss.isHeavy() && lead.loss.isHeavy()) {
      return Rank.YIELDING;
    }
    if (path.doubt.isOverdue()) {
      return Rank.OVERDUE;
    }
    if (path.backup) {
      return Rank.BACKUP;
    }
    return path.sharedQueue.isResting(nowMicros) ? Rank.RESTING : Rank.ANSWERING;
  }

  /** From the best to the worst. */
  private enum Rank {
    ANSWERING,
    /** It shares the lead's bottleneck. */
    RESTING,
    BACKUP,
    OVERDUE,
    /** It loses much and so does the lead, which may be one overloaded link: one flow is enough. */
    YIELDING,
    DARK,
    UNUSABLE
  }
}
