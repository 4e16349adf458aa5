package dev.punctual.internal.runtime;

import dev.punctual.ServerCounter;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What all connections of a server may hold together. Each has an {@link Account}.
 *
 * <p>From half the budget, whatever can be slowed is: credit shrinks, reliable blocks are refused,
 * and the peers of slow listeners are not heard. Past the whole of it the largest holders are
 * closed. A quarter of the budget, split evenly, is each connection's share, within which it is
 * never closed or held up.
 */
public final class MemoryBudget {
  private static final long HEAP_BYTES = Runtime.getRuntime().maxMemory();

  private final long limitBytes;
  private final ServerCounts counts;
  private final AtomicLong allSendingBytes = new AtomicLong();
  private final AtomicLong allWaitingBytes = new AtomicLong();
  private final AtomicInteger accounts = new AtomicInteger();
  private final Set<Account> openAccounts = new CopyOnWriteArraySet<>();
  private volatile long largestHoldingBytes;
  private final AtomicInteger turnsSinceSurvey = new AtomicInteger();

  public MemoryBudget(long limitBytes, ServerCounts counts) {
    this.limitBytes = Math.min(limitBytes, Long.MAX_VALUE / 4);
    this.counts = counts;
    counts.add(ServerCounter.MEMORY_BUDGET_BYTES, limitBytes);
  }

  /** A client's: its application chooses how many connections it has. */
  public static MemoryBudget unlimited() {
    return new MemoryBudget(Long.MAX_VALUE, new ServerCounts());
  }

  /** False while blocks that wait for listeners, which no closing frees, take most of it. */
  public boolean admitsConnection() {
    return allWaitingBytes.get() <= limitBytes - limitBytes / 4;
  }

  /** Makes an account, whose {@code onShed} runs, on any loop, once its connection must close. */
  Account newAccount(Runnable onShed) {
    return new Account(onShed);
  }

  private long usedBytes() {
    return counts.get(ServerCounter.MEMORY_USED_BYTES);
  }

  private long shareBytes() {
    return limitBytes / 4 / Math.max(1, accounts.get());
  }

  private synchronized void shedLargestHolders() {
    while (true) {
      Account largest = null;
      long largestBytes = 0;
      long stayingBytes = usedBytes();
      for (Account account : openAccounts) {
        long holdingBytes = account.holdingBytes();
        if (account.shed) {
          stayingBytes -= holdingBytes;
        } else if (holdingBytes > largestBytes) {
          largest = account;
          largestBytes = holdingBytes;
        }
      }
      largestHoldingBytes = largestBytes;
      if (largest == null || stayingBytes <= limitBytes || largestBytes <= shareBytes()) {
        return;
      }
      largest.shed = true;
      counts.add(ServerCounter.CLOSED_FOR_MEMORY, 1);
      largest.onShed.run();
    }
  }

  /** One connection's part of the budget. Any thread may call it, unless a method says the loop. */
  final class Account {
    private final Runnable onShed;
    private volatile boolean shed;
    private long arrivingBytes;
    private long retainedBytes;
    private long sendingBytes;
    private long waitingBytes;
    private boolean closed;
    private boolean settled;

    private Account(Runnable onShed) {
      this.onShed = onShed;
    }

    /** Starts to count among the connections. Only the loop. */
    void open() {
      openAccounts.add(this);
      accounts.incrementAndGet();
    }

    /** Whether the connection must close. */
    boolean isShed() {
      return shed;
    }

    /** Whether connections should grant less credit. */
    boolean isShort() {
      return usedBytes() > limitBytes / 2;
    }

    boolean isOverdrawn() {
      return usedBytes() > limitBytes && holdingBytes() > shareBytes();
    }

    /** Whether to read a packet from the peer. One that is not read is lost, and sent again. */
    boolean admitsPacket() {
      boolean behind = allWaitingBytes.get() > limitBytes / 2 && waitingBytes() > shareBytes();
      // What the closing of others will free is not free yet.
      boolean admitted = !behind && !shed && !isOverdrawn();
      if (!admitted) {
        counts.add(ServerCounter.PACKETS_DROPPED_FOR_MEMORY, 1);
      }
      return admitted;
    }

    /** Whether to take a block for sending. One with a deadline will leave by itself. */
    boolean admitsBlock(int sizeBytes, boolean reliable) {
      boolean piledUp =
          reliable
              && allSendingBytes.get() + sizeBytes > limitBytes / 2
              && sendingBytes() > shareBytes();
      boolean admitted =
          !piledUp && (usedBytes() + sizeBytes <= limitBytes || mayOverdraw(sizeBytes));
      if (!admitted) {
        counts.add(ServerCounter.SENDS_REFUSED_FOR_MEMORY, 1);
      }
      return admitted;
    }

    /** Notes what the peer's unfinished blocks hold, and enforces the budget. Only the loop. */
    void onTurn(long unfinishedBytes) {
      if (unfinishedBytes != arrivingBytes) {
        setArrivingBytes(unfinishedBytes);
      }
      // A survey reads every account, so each turn pays for one account's worth.
      if (isShort()
          && (turnsSinceSurvey.incrementAndGet() >= openAccounts.size()
              || (!shed && isOverdrawn()))) {
        turnsSinceSurvey.set(0);
        shedLargestHolders();
      }
    }

    /** What the application keeps for the peer, and lets go of when the connection closes. */
    synchronized void setRetainedBytes(long bytes) {
      if (!closed && bytes != retainedBytes) {
        long boundedBytes = Math.min(bytes, HEAP_BYTES);
        counts.add(ServerCounter.MEMORY_USED_BYTES, boundedBytes - retainedBytes);
        retainedBytes = boundedBytes;
      }
    }

    /** Counts outgoing blocks that have no outcome. */
    synchronized void addSendingBytes(long change) {
      sendingBytes += change;
      allSendingBytes.addAndGet(change);
      counts.add(ServerCounter.MEMORY_USED_BYTES, change);
    }

    /** Counts what the application has yet to take. */
    synchronized void addWaitingBytes(long change) {
      if (!settled) {
        waitingBytes += change;
        allWaitingBytes.addAndGet(change);
        counts.add(ServerCounter.MEMORY_USED_BYTES, change);
      }
    }

    /** The connection has ended. What waits for its listener still counts. Only the loop. */
    synchronized void close() {
      setArrivingBytes(0);
      setRetainedBytes(0);
      closed = true;
      openAccounts.remove(this);
    }

    /** The listener has heard of the end. What is left to poll is the application's from now on. */
    synchronized void settle() {
      addWaitingBytes(-waitingBytes);
      settled = true;
      accounts.decrementAndGet();
    }

    /** Only a far larger holder makes way: among equals, a refusal costs less than a closing. */
    private boolean mayOverdraw(int sizeBytes) {
      long wantedBytes = holdingBytes() + sizeBytes;
      return wantedBytes <= shareBytes()
          || (2 * wantedBytes < largestHoldingBytes
              && usedBytes() + sizeBytes <= limitBytes + limitBytes / 4);
    }

    private synchronized void setArrivingBytes(long bytes) {
      if (!closed) {
        counts.add(ServerCounter.MEMORY_USED_BYTES, bytes - arrivingBytes);
        arrivingBytes = bytes;
      }
    }

    /** What closing the connection would free. */
    private synchronized long holdingBytes() {
      return arrivingBytes + retainedBytes + sendingBytes;
    }

    private synchronized long sendingBytes() {
      return sendingBytes;
    }

    private synchronized long waitingBytes() {
      return waitingBytes;
    }
  }
}
