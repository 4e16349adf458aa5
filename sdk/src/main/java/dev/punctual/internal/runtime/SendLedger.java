package dev.punctual.internal.runtime;

import dev.punctual.ChangeResult;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.SendResult;
import dev.punctual.SendResult.Refusal;
import dev.punctual.internal.engine.Engine;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The callers' side of the send buffer. It admits blocks without asking the loop, numbers them, and
 * remembers each until its outcome, so that none gets two and none gets none.
 */
final class SendLedger {
  private static final class Entry implements Mailbox.Request {
    final long id;
    final byte[] payload;
    final int sizeBytes;
    final Delivery submitted;
    final long startMicros;
    Delivery delivery;

    Entry(long id, byte[] payload, int sizeBytes, Delivery delivery, long startMicros) {
      this.id = id;
      this.payload = payload;
      this.sizeBytes = sizeBytes;
      this.submitted = delivery;
      this.delivery = delivery;
      this.startMicros = startMicros;
    }

    @Override
    public void apply(Engine engine, long nowMicros) {
      engine.submit(id, payload, sizeBytes, submitted, startMicros, nowMicros);
    }
  }

  /** About what the ledger and the engine keep for a block, beside its array. */
  private static final int RECORD_BYTES = 512;

  private final MemoryBudget.Account memory;
  private final long capacityBytes;
  private final Mailbox mailbox;
  private final Map<Long, Entry> pending = new LinkedHashMap<>();
  private final SendBufferLoad load;
  private int unheardOutcomes;
  private long acceptedBlocks;
  private long acceptedBytes;
  private long refusedBlocks;
  private volatile boolean open = true;

  SendLedger(int capacityBytes, Mailbox mailbox, MemoryBudget.Account memory) {
    this.memory = memory;
    this.capacityBytes = capacityBytes;
    this.mailbox = mailbox;
    load = new SendBufferLoad(capacityBytes);
  }

  /** Refuses a block that {@link #admit} would refuse now, which spares the caller the copy. */
  synchronized @Nullable SendResult refuseEarly(int sizeBytes, Delivery delivery) {
    Refusal refusal = refusalOf(sizeBytes, delivery);
    return refusal == null ? null : refuse(refusal);
  }

  synchronized SendResult admit(
      byte[] payload, int sizeBytes, Delivery delivery, long startMicros) {
    Refusal refusal = refusalOf(sizeBytes, delivery);
    if (refusal != null) {
      return refuse(refusal);
    }
    Entry entry = new Entry(acceptedBlocks, payload, sizeBytes, delivery, startMicros);
    if (!mailbox.offer(entry)) {
      return refuse(Refusal.BUSY);
    }
    pending.put(entry.id, entry);
    load.add(sizeBytes, delivery);
    memory.addSendingBytes((long) payload.length + RECORD_BYTES);
    acceptedBytes += sizeBytes;
    return new AcceptedSend(acceptedBlocks++);
  }

  synchronized ChangeResult update(long blockId, Delivery delivery) {
    Entry entry = pending.get(blockId);
    if (entry == null) {
      return ChangeResult.NOT_PENDING;
    }
    if (!mailbox.offer((engine, nowMicros) -> engine.update(blockId, delivery, nowMicros))) {
      return ChangeResult.BUSY;
    }
    load.remove(entry.sizeBytes, entry.delivery);
    entry.delivery = delivery;
    load.add(entry.sizeBytes, delivery);
    return ChangeResult.ACCEPTED;
  }

  synchronized ChangeResult retreat(long blockId) {
    if (!pending.containsKey(blockId)) {
      return ChangeResult.NOT_PENDING;
    }
    boolean queued = mailbox.offer((engine, nowMicros) -> engine.retreat(blockId));
    return queued ? ChangeResult.ACCEPTED : ChangeResult.BUSY;
  }

  /** Notes a block's outcome and returns its array, or null if it has had an outcome. */
  synchronized byte @Nullable [] settle(long blockId) {
    Entry entry = pending.remove(blockId);
    if (entry == null) {
      return null;
    }
    load.remove(entry.sizeBytes, entry.delivery);
    memory.addSendingBytes(-((long) entry.payload.length + RECORD_BYTES));
    memory.addWaitingBytes(Mailbox.REPORT_BYTES);
    unheardOutcomes++;
    return entry.payload;
  }

  /** The listener has taken an outcome. */
  synchronized void onHeard() {
    memory.addWaitingBytes(-Mailbox.REPORT_BYTES);
    unheardOutcomes--;
  }

  /** Refuses all further blocks. Every accepted one is in the mailbox or the engine by then. */
  synchronized void close() {
    open = false;
  }

  /** The outcomes of the blocks that a failed engine left without one. */
  synchronized List<DroppedBlock> abandoned() {
    List<DroppedBlock> outcomes = new ArrayList<>();
    for (Entry entry : pending.values()) {
      outcomes.add(new AbandonedBlock(entry.id, entry.sizeBytes, entry.delivery));
    }
    return outcomes;
  }

  boolean isOpen() {
    return open;
  }

  synchronized boolean isEmpty() {
    return pending.isEmpty();
  }

  synchronized long bufferedBytes() {
    return load.bytes();
  }

  synchronized long acceptedBlocks() {
    return acceptedBlocks;
  }

  synchronized long acceptedBytes() {
    return acceptedBytes;
  }

  synchronized long refusedBlocks() {
    return refusedBlocks;
  }

  private @Nullable Refusal refusalOf(int sizeBytes, Delivery delivery) {
    if (!open) {
      return Refusal.CLOSED;
    }
    if (!load.hasRoomFor(sizeBytes, delivery)) {
      return Refusal.BUFFER_FULL;
    }
    // The blocks to evict stay until the loop gets to them.
    boolean behind =
        load.bytes() + sizeBytes > 2 * capacityBytes
            || pending.size() + unheardOutcomes >= Engine.MAX_PENDING_BLOCKS;
    boolean reliable = delivery.deadline().isEmpty();
    return behind || !memory.admitsBlock(sizeBytes, reliable) ? Refusal.BUSY : null;
  }

  private SendResult refuse(Refusal refusal) {
    refusedBlocks++;
    return new RefusedSend(refusal);
  }
}
