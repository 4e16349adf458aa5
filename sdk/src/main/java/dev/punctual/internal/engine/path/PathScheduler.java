package dev.punctual.internal.engine.path;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;

import dev.punctual.dtp.internal.send.OutboundBlock;
import org.jspecify.annotations.Nullable;

/**
 * Chooses among several paths, for the block that the scheduling policy has chosen. A piece takes
 * the first path that is free, of those that get it there in good time. Audio, and everything while
 * the lead fades, takes the quickest.
 */
public final class PathScheduler {
  /** A piece is in good time if it takes at most this much of the time that its block has left. */
  private static final double GOOD_TIME = 0.6;

  /**
   * Blocks keep to the lead until they fill this much of it: one that is split can be late in two
   * ways.
   */
  private static final double LEAD_IS_FULL = 0.7;

  /** What the lead would send within this long is no burst. */
  private static final long FRAME_MICROS = 40_000;

  private final PathSet paths;

  PathScheduler(PathSet paths) {
    this.paths = paths;
  }

  /** How much of what waits this path's controller should expect to send. */
  public long backlogBytes(PathState path, long waitingBytes) {
    if (!path.carrying || !isNeeded(path, waitingBytes)) {
      return 0;
    }
    double all = 0;
    for (int i = 0; i < paths.carrying.size(); i++) {
      PathState each = paths.carrying.get(i);
      all += isNeeded(each, waitingBytes) ? each.bitsPerSecond() : 0;
    }
    return (long) Math.ceil(waitingBytes * (path.bitsPerSecond() / all));
  }

  /** The path for the block's next piece; null if each is full or surely too slow. */
  public @Nullable PathState pathFor(OutboundBlock block, long waitingBytes, long nowMicros) {
    long avoided = block.pathToAvoid();
    if (avoided == OutboundBlock.NO_PATH
        && (block.isSmallAndUrgent() || paths.lead().fading.level() > 0)) {
      return quickest(block.dueMicros(), null, nowMicros);
    }
    PathState first = null;
    long firstMicros = NEVER_MICROS;
    for (int i = 0; i < paths.carrying.size(); i++) {
      PathState path = paths.carrying.get(i);
      long sendMicros = path.nextSendMicros(nowMicros);
      boolean wanted =
          avoided == OutboundBlock.NO_PATH ? isNeeded(path, waitingBytes) : path.id != avoided;
      if (wanted && sendMicros < firstMicros && isInGoodTime(block, path, sendMicros, nowMicros)) {
        first = path;
        firstMicros = sendMicros;
      }
    }
    return first != null ? first : quickest(block.dueMicros(), null, nowMicros);
  }

  /** The path by which a packet would arrive first; null if each is full or surely too slow. */
  public @Nullable PathState quickest(long dueMicros, @Nullable PathState other, long nowMicros) {
    PathState quickest = null;
    long arrivalMicros = NEVER_MICROS;
    for (int i = 0; i < paths.carrying.size(); i++) {
      PathState path = paths.carrying.get(i);
      long sendMicros = path.nextSendMicros(nowMicros);
      if (path != other
          && sendMicros != NEVER_MICROS
          && nowMicros + path.minOneWayDelayMicros() <= dueMicros
          && sendMicros + path.likelyDelayMicros() < arrivalMicros) {
        quickest = path;
        arrivalMicros = sendMicros + path.likelyDelayMicros();
      }
    }
    return quickest;
  }

  /** Where audio that has just taken one path should go too; null unless a path is in doubt. */
  public @Nullable PathState pathForTwin(PathState taken, long nowMicros) {
    if (taken.doubt.isUncertain(nowMicros)) {
      return quickest(NEVER_MICROS, taken, nowMicros);
    }
    for (int i = 0; i < paths.all.size(); i++) {
      PathState path = paths.all.get(i);
      if (path != taken && paths.isMerelyOverdue(path, nowMicros)) {
        return path;
      }
    }
    return null;
  }

  /** Whether the block may have the room that is left in a packet. */
  boolean suits(OutboundBlock block, long pathId, long nowMicros) {
    for (int i = 0; i < paths.carrying.size(); i++) {
      PathState path = paths.carrying.get(i);
      if (path.id == pathId) {
        return (block.pathToAvoid() != pathId
                && !block.isSmallAndUrgent()
                && isInGoodTime(block, path, nowMicros, nowMicros))
            || path == pathFor(block, Long.MAX_VALUE, nowMicros)
            || path == quickest(block.dueMicros(), null, nowMicros);
      }
    }
    return false;
  }

  /** True if the lead alone is not enough for the sources, or for the burst that waits. */
  private boolean isNeeded(PathState path, long waitingBytes) {
    PathState lead = paths.lead();
    long leadBitsPerSecond = lead.controller().targetBitsPerSecond();
    long longerMicros = Math.max(0, path.likelyDelayMicros() - lead.likelyDelayMicros());
    return path == lead
        || (paths.isQuickEnough(path)
            && paths.rates.wireBitsPerSecond() > LEAD_IS_FULL * leadBitsPerSecond)
        || waitingBytes * 8e6 / lead.bitsPerSecond() > FRAME_MICROS + longerMicros;
  }

  private static boolean isInGoodTime(
      OutboundBlock block, PathState path, long sendMicros, long nowMicros) {
    return sendMicros != NEVER_MICROS
        && sendMicros - nowMicros + path.likelyDelayMicros()
            <= GOOD_TIME * (block.dueMicros() - (double) nowMicros);
  }
}
