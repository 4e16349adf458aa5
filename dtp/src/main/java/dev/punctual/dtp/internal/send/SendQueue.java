package dev.punctual.dtp.internal.send;

import static java.util.Comparator.comparingInt;
import static java.util.Comparator.comparingLong;

import dev.punctual.dtp.PathEstimate;
import dev.punctual.dtp.PendingBlock;
import dev.punctual.dtp.SchedulingPolicy;
import dev.punctual.dtp.internal.IndexedHeap;
import dev.punctual.dtp.internal.frame.StreamFrames;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** The blocks with bytes to send: with the policy if credit allows, else waiting for it. */
final class SendQueue {
  private final SchedulingPolicy policy;
  private final SendCredit credit;
  private final IndexedHeap<OutboundBlock> awaitingStream =
      new IndexedHeap<>(OutboundBlock::id, comparingLong(OutboundBlock::id));
  private final IndexedHeap<OutboundBlock> awaitingBytes =
      new IndexedHeap<>(
          OutboundBlock::id,
          comparingInt((OutboundBlock block) -> block.holdsCredit ? -1 : block.priority())
              .thenComparingLong(OutboundBlock::id));
  private int scheduledBlocks;
  private long scheduledBytes;
  private boolean policyDeclined;
  private @Nullable OutboundBlock chosen;

  SendQueue(SchedulingPolicy policy, SendCredit credit) {
    this.policy = policy;
    this.credit = credit;
  }

  /** Puts a block where it belongs, which is nowhere if it has nothing that it may send. */
  void add(OutboundBlock block) {
    if (block.remainingBytes() == 0) {
      return;
    }
    if (!credit.allowsStream(block.id())) {
      awaitingStream.add(block);
    } else if (canSend(block)) {
      block.scheduled = true;
      scheduledBlocks++;
      scheduledBytes += block.remainingBytes();
      policyDeclined = false;
      chosen = null;
      policy.add(block);
    } else if (!isAtStreamLimit(block)) {
      awaitingBytes.add(block);
    }
  }

  /** Takes a block out. Do so before changing anything that a policy can see. */
  void remove(OutboundBlock block) {
    if (block.scheduled) {
      block.scheduled = false;
      scheduledBlocks--;
      scheduledBytes -= block.remainingBytes();
      chosen = null;
      policy.remove(block);
    } else if (!awaitingStream.remove(block)) {
      awaitingBytes.remove(block);
    }
  }

  /** Notes that sending changed the chosen block's remaining bytes from this number. */
  void onProgress(OutboundBlock block, int remainingBytesBefore) {
    chosen = null;
    scheduledBytes += block.remainingBytes() - remainingBytesBefore;
    if (block.remainingBytes() == 0) {
      remove(block);
    }
  }

  /** Lets a policy that chose nothing choose again. */
  void askAgain() {
    policyDeclined = false;
  }

  /** The bytes that could be sent now. */
  long readyBytes() {
    admitWaiting();
    return policyDeclined || scheduledBlocks == 0 ? 0 : scheduledBytes;
  }

  /** The policy's choice among the blocks that may be sent now, or null. It stands until used. */
  @Nullable OutboundBlock next(PathEstimate path, long nowMicros) {
    if (chosen != null && canSend(chosen)) {
      return chosen;
    }
    while (readyBytes() > 0) {
      PendingBlock choice = policy.next(path, nowMicros);
      if (choice == null) {
        policyDeclined = true;
      } else if (!(choice instanceof OutboundBlock block && block.scheduled)) {
        throw new IllegalStateException(
            "the scheduling policy chose a block that it does not have");
      } else if (canSend(block)) {
        chosen = block;
        return block;
      } else {
        remove(block);
        add(block);
      }
    }
    return null;
  }

  boolean owesBlockedFrames() {
    return owesDataBlocked() || owesStreamsBlocked();
  }

  void writeBlockedFrames(ByteBuffer out) {
    if (owesDataBlocked() && out.remaining() >= StreamFrames.MAX_CONTROL_BYTES) {
      credit.writeDataBlocked(out);
    }
    if (owesStreamsBlocked() && out.remaining() >= StreamFrames.MAX_CONTROL_BYTES) {
      credit.writeStreamsBlocked(out);
    }
  }

  private boolean owesDataBlocked() {
    return awaitingBytes.size() > 0 && credit.owesDataBlocked();
  }

  private boolean owesStreamsBlocked() {
    return awaitingStream.size() > 0 && credit.owesStreamsBlocked();
  }

  private void admitWaiting() {
    for (OutboundBlock block = awaitingStream.peek();
        block != null && credit.allowsStream(block.id());
        block = awaitingStream.peek()) {
      remove(block);
      add(block);
    }
    // One at a time: they compete for the same bytes, so most would only come back here.
    OutboundBlock block = awaitingBytes.peek();
    if (block != null && canSend(block)) {
      remove(block);
      add(block);
    }
  }

  private boolean canSend(OutboundBlock block) {
    return block.hasResend()
        || block.copiesOwed() > 0
        || block.groupOwingRepair() != null
        || (credit.allowsNewBytes(block) && !isAtStreamLimit(block));
  }

  private static boolean isAtStreamLimit(OutboundBlock block) {
    return block.unsentBytes() > 0 && block.sentBytes() >= block.streamLimitBytes;
  }
}
