package dev.punctual.internal.runtime;

import dev.punctual.ConnectionOptions;
import dev.punctual.internal.engine.Engine;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.wire.Negotiation;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * What application threads ask of one connection's engine. However much they ask, the connection
 * takes two slots of the loop's ring, so it cannot crowd out the others and a close always fits.
 */
final class Mailbox {
  /** A call for the loop to make. */
  interface Request {
    void apply(Engine engine, long nowMicros);
  }

  /** Room for a submission and a change for every pending block. */
  private static final int MAX_REQUESTS = 2 * Engine.MAX_PENDING_BLOCKS;

  /** Credit waits for the next packet, unless this share of a window has gathered. */
  private static final int CREDIT_DIVISOR = 8;

  /** The same for the smaller windows of a server that is short of memory. */
  private static final int SHRUNK_CREDIT_DIVISOR = 16;

  /** About what a report takes while it waits for the application, beside a block's bytes. */
  static final int REPORT_BYTES = 192;

  private final ConnectionOptions options;
  private final MemoryBudget.Account memory;
  private final Runnable wakeLoop;
  private final Runnable remindLoop;
  private final AtomicBoolean loopWoken = new AtomicBoolean();
  private final AtomicBoolean loopReminded = new AtomicBoolean();
  private final ArrayDeque<Request> requests = new ArrayDeque<>(0);
  private int releasedBlocks;
  private long releasedBytes;
  private boolean creditShrunk;
  private volatile long closeByMicros = Clock.NEVER;

  Mailbox(
      ConnectionOptions options,
      MemoryBudget.Account memory,
      Runnable wakeLoop,
      Runnable remindLoop) {
    this.options = options;
    this.memory = memory;
    this.wakeLoop = wakeLoop;
    this.remindLoop = remindLoop;
  }

  /** Queues a request, unless too many wait. The caller then calls {@link #wake}. */
  synchronized boolean offer(Request request) {
    return requests.size() < MAX_REQUESTS && requests.add(request);
  }

  /** Counts an incoming block, or a cancellation, that waits for the application. */
  void hold(long sizeBytes) {
    memory.addWaitingBytes(sizeBytes + REPORT_BYTES);
  }

  /** Returns the credit and the memory of one that it has taken. */
  void release(long sizeBytes) {
    memory.addWaitingBytes(-sizeBytes - REPORT_BYTES);
    synchronized (this) {
      releasedBlocks++;
      releasedBytes += sizeBytes;
      if (!hasGatheredCredit()) {
        return;
      }
    }
    wake();
  }

  void closeBy(long timeMicros) {
    synchronized (this) {
      closeByMicros = Math.min(closeByMicros, timeMicros);
    }
    wake();
  }

  long closeByMicros() {
    return closeByMicros;
  }

  void wake() {
    if (!loopWoken.getAndSet(true)) {
      wakeLoop.run();
    }
  }

  /** In place of {@link #wake}, for a request that may wait for the connection's next turn. */
  void wakeInTime() {
    if (!loopReminded.getAndSet(true)) {
      remindLoop.run();
    }
  }

  /** Makes the calls that wait now. Only the loop calls this. */
  void deliver(Engine engine, long nowMicros) {
    int waiting;
    int blocks;
    long bytes;
    boolean shortOfMemory = memory.isShort();
    loopWoken.set(false);
    loopReminded.set(false);
    synchronized (this) {
      creditShrunk = shortOfMemory;
      waiting = requests.size();
      blocks = releasedBlocks;
      bytes = releasedBytes;
      releasedBlocks = 0;
      releasedBytes = 0;
    }
    engine.setShortOfMemory(shortOfMemory);
    if (blocks > 0) {
      engine.release(blocks, bytes);
    }
    // A request may be younger than the loop's last look at the clock.
    long laterMicros = waiting == 0 ? nowMicros : Clock.nowMicros();
    for (Request request; waiting-- > 0 && (request = take()) != null; ) {
      request.apply(engine, laterMicros);
    }
  }

  /** Drops all requests, and never wakes the loop again. */
  synchronized void close() {
    requests.clear();
    loopWoken.set(true);
    loopReminded.set(true);
  }

  private boolean hasGatheredCredit() {
    int blocks = Negotiation.MAX_INCOMING_BLOCKS / CREDIT_DIVISOR;
    return creditShrunk
        ? releasedBytes >= options.maxBlockBytes() / SHRUNK_CREDIT_DIVISOR
            || releasedBlocks >= blocks / SHRUNK_CREDIT_DIVISOR
        : releasedBytes >= options.receiveBufferBytes() / CREDIT_DIVISOR
            || releasedBlocks >= blocks;
  }

  private synchronized @Nullable Request take() {
    return requests.poll();
  }
}
