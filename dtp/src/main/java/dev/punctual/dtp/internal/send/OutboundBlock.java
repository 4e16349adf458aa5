package dev.punctual.dtp.internal.send;

import dev.punctual.dtp.PendingBlock;
import dev.punctual.dtp.internal.RangeSet;
import dev.punctual.dtp.internal.fec.GroupShape;
import dev.punctual.dtp.internal.frame.BlockInfo;
import java.util.ArrayList;
import org.jspecify.annotations.Nullable;

/** One block at the sender: which of its bytes are sent, lost, protected and acknowledged. */
public final class OutboundBlock implements PendingBlock {
  /** What {@link #pathToAvoid} returns when any path will do. */
  public static final long NO_PATH = -1;

  private static final byte[] NO_PAYLOAD = {};

  private static final int SMALL_BYTES = 600;

  private final RangeSet acked = new RangeSet();
  private final RangeSet toResend = new RangeSet();
  // The first groupCount are in use, in rising order; the rest wait to be reused.
  private final ArrayList<SentGroup> groups = new ArrayList<>();
  private int groupCount;
  // The piece that was resent last, and how many more copies of it are to go.
  private int copyStart;
  private int copyEnd;
  private int copiesOwed;

  private long id;
  private byte[] payload = NO_PAYLOAD;
  private int sizeBytes;
  private int priority;
  private int dependents;
  private long startMicros;
  private long deadlineMicros;
  private int nextOffset;
  private int plannedEnd;
  private int goodBytes;
  private long lastArrivalMicros;

  /** How long its first byte waited to be sent. */
  long waitedMicros;

  // The paths of its latest piece, and of the latest that was lost.
  long sentOnPath;
  long lostOnPath;

  long streamLimitBytes;
  boolean holdsCredit;
  boolean scheduled;

  void reset(long id, byte[] payload, int sizeBytes, long startMicros) {
    this.id = id;
    this.payload = payload;
    this.sizeBytes = sizeBytes;
    this.startMicros = startMicros;
    acked.clear();
    toResend.clear();
    groupCount = 0;
    copiesOwed = 0;
    nextOffset = 0;
    plannedEnd = 0;
    goodBytes = 0;
    lastArrivalMicros = startMicros;
    holdsCredit = false;
    scheduled = false;
  }

  void setDelivery(int priority, long deadlineMicros, int dependents) {
    this.dependents = dependents;
    this.priority = priority;
    this.deadlineMicros = deadlineMicros;
  }

  void releasePayload() {
    payload = NO_PAYLOAD;
  }

  @Override
  public long id() {
    return id;
  }

  @Override
  public int priority() {
    return priority;
  }

  @Override
  public long startMicros() {
    return startMicros;
  }

  @Override
  public long dueMicros() {
    return isReliable() ? NEVER_MICROS : startMicros + deadlineMicros;
  }

  @Override
  public int sizeBytes() {
    return sizeBytes;
  }

  @Override
  public int sentBytes() {
    return Math.min(nextOffset, sizeBytes);
  }

  @Override
  public int remainingBytes() {
    SentGroup last = lastGroup();
    return remainingSourceBytes()
        + copiesOwed * (copyEnd - copyStart)
        + (last == null ? 0 : last.repairsOwed() * last.shape.symbolBytes());
  }

  /** The deadline as a duration, or {@link BlockInfo#NO_DEADLINE}. */
  public long deadlineMicros() {
    return deadlineMicros;
  }

  @Override
  public int dependents() {
    return dependents;
  }

  /** The bytes known to have arrived by the deadline. */
  public int goodBytes() {
    return Math.min(goodBytes, sizeBytes);
  }

  /** When the latest of its acknowledged bytes arrived. */
  public long lastArrivalMicros() {
    return lastArrivalMicros;
  }

  /** The path whose troubles its next piece, a resend or repair, is to make up for. */
  public long pathToAvoid() {
    if (copiesOwed == 0 && hasResend()) {
      return lostOnPath;
    }
    return copiesOwed > 0 || groupOwingRepair() != null ? sentOnPath : NO_PATH;
  }

  /** True if it has a deadline and is as small as a packet of audio or an input event. */
  public boolean isSmallAndUrgent() {
    return sizeBytes <= SMALL_BYTES && !isReliable();
  }

  boolean isReliable() {
    return deadlineMicros == BlockInfo.NO_DEADLINE;
  }

  byte[] payload() {
    return payload;
  }

  /** The end of the offsets that are tracked. An empty block has one, which stands for its FIN. */
  int end() {
    return Math.max(sizeBytes, 1);
  }

  int nextOffset() {
    return nextOffset;
  }

  int unsentBytes() {
    return sizeBytes - sentBytes();
  }

  int remainingSourceBytes() {
    return end() - nextOffset + (int) toResend.valueCount();
  }

  boolean hasResend() {
    return !toResend.isEmpty();
  }

  int resendStart() {
    return (int) toResend.start(0);
  }

  int resendEnd() {
    return (int) toResend.end(0);
  }

  /** Asks for more copies of a piece. Like repair, they are given up if time runs out. */
  void oweCopies(int start, int end, int copies) {
    copyStart = start;
    copyEnd = end;
    copiesOwed = copies;
  }

  int copiesOwed() {
    return copiesOwed;
  }

  int copyStart() {
    return copyStart;
  }

  int copyEnd() {
    return copyEnd;
  }

  void onCopySent() {
    copiesOwed--;
  }

  boolean isAcked(int start, int end) {
    return acked.containsAll(start, end);
  }

  boolean isComplete() {
    return acked.valueCount() == end();
  }

  /** True if the next new bytes have not been considered for protection. */
  boolean needsPlan() {
    return nextOffset >= plannedEnd;
  }

  void addPlan(GroupShape plan) {
    plannedEnd = plan.end();
    if (plan.repairSymbols() > 0) {
      if (groupCount == groups.size()) {
        groups.add(new SentGroup());
      }
      groups.get(groupCount++).reset(plan);
    }
  }

  /** The group whose source has all been sent and whose repair has not; or null. */
  @Nullable SentGroup groupOwingRepair() {
    SentGroup last = lastGroup();
    return last != null && last.repairsOwed() > 0 && nextOffset >= last.shape.end() ? last : null;
  }

  @Nullable SentGroup groupAt(int offset) {
    int index = groupsUpTo(offset) - 1;
    return index >= 0 && groups.get(index).shape.covers(offset) ? groups.get(index) : null;
  }

  /**
   * Where a frame that starts here must end, so that one lost packet is at most one lost symbol.
   */
  int boundaryAfter(int offset) {
    SentGroup group = groupAt(offset);
    if (group != null) {
      return group.shape.symbolEnd(group.shape.symbolAt(offset));
    }
    int next = groupsUpTo(offset);
    return next < groupCount ? groups.get(next).shape.offset() : end();
  }

  void onSent(int start, int end) {
    toResend.remove(start, end);
    nextOffset = Math.max(nextOffset, end);
  }

  /** Returns the number of bytes that the receiver is now newly known to have. */
  int onDataAcked(int start, int end, long arrivalMicros) {
    SentGroup group = groupAt(start);
    int newBytes = markAcked(start, end, arrivalMicros);
    return group == null ? newBytes : newBytes + inferRebuild(group, arrivalMicros);
  }

  /** Returns the number of bytes that the receiver is now newly known to have. */
  int onRepairAcked(SentGroup group, long arrivalMicros) {
    group.repairsAcked++;
    return inferRebuild(group, arrivalMicros);
  }

  void onDataLost(int start, int end) {
    SentGroup group = groupAt(start);
    if (group == null) {
      resend(start, end);
    } else {
      group.coveredLosses |= 1L << group.shape.symbolAt(start);
      resendShortfall(group);
    }
  }

  void onRepairLost(SentGroup group) {
    group.repairsLost++;
    resendShortfall(group);
  }

  /** Gives up all unsent copies and repair, which then covers no loss. */
  void abandonRepair() {
    copiesOwed = 0;
    SentGroup group = groupOwingRepair();
    if (group != null) {
      group.repairsLost += group.repairsOwed();
      group.repairsUsed = group.shape.repairSymbols();
      resendShortfall(group);
    }
  }

  void resend(int start, int end) {
    if (!isAcked(start, end)) {
      toResend.add(start, end);
    }
  }

  private void resendShortfall(SentGroup group) {
    group.coveredLosses &= group.shape.missingFrom(acked);
    while (group.isShort()) {
      int symbol = Long.numberOfTrailingZeros(group.coveredLosses);
      group.coveredLosses &= group.coveredLosses - 1;
      resend(group.shape.symbolStart(symbol), Math.min(group.shape.symbolEnd(symbol), nextOffset));
    }
  }

  /** A receiver that has acknowledged any m symbols has rebuilt the rest, so needs no resend. */
  private int inferRebuild(SentGroup group, long arrivalMicros) {
    if (group.repairsAcked == 0
        || Long.bitCount(group.shape.missingFrom(acked)) > group.repairsAcked) {
      return 0;
    }
    group.repairsUsed = group.shape.repairSymbols();
    return markAcked(group.shape.offset(), group.shape.end(), arrivalMicros);
  }

  private int markAcked(int start, int end, long arrivalMicros) {
    toResend.remove(start, end);
    int newBytes = (int) acked.add(start, end);
    if (newBytes > 0) {
      lastArrivalMicros = Math.max(lastArrivalMicros, arrivalMicros);
      goodBytes += arrivalMicros <= dueMicros() ? newBytes : 0;
    }
    return newBytes;
  }

  private @Nullable SentGroup lastGroup() {
    return groupCount == 0 ? null : groups.get(groupCount - 1);
  }

  /** The number of groups that start at or before the offset. Recent groups are the likeliest. */
  private int groupsUpTo(int offset) {
    int count = groupCount;
    while (count > 0 && groups.get(count - 1).shape.offset() > offset) {
      count--;
    }
    return count;
  }
}
