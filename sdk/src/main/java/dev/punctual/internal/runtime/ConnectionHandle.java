package dev.punctual.internal.runtime;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.punctual.ChangeResult;
import dev.punctual.Connection;
import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.NetworkEstimate;
import dev.punctual.NetworkPath;
import dev.punctual.PathSpec;
import dev.punctual.PollResult;
import dev.punctual.SendResult;
import dev.punctual.WebTransportRequest;
import dev.punctual.internal.engine.report.Counters;
import dev.punctual.internal.engine.report.Estimate;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.EventLoop;
import dev.punctual.internal.wire.Agreement;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** The application's side of a connection. {@link EngineDriver} is the loop's. */
final class ConnectionHandle implements Connection {
  private static final Duration LONGEST_WAIT = Duration.ofDays(36_500);
  private static final long LISTENER_WAIT_SECONDS = 1;

  final MemoryBudget.Account memory;
  final Mailbox mailbox;
  final SendLedger ledger;
  final ListenerEvents events;
  final CountDownLatch ended = new CountDownLatch(1);
  volatile InetSocketAddress remoteAddress;
  volatile @Nullable WebTransportRequest webTransportRequest;
  volatile Counters counters = new Counters();
  volatile @Nullable PathOwner pathOwner;

  private final Agreement agreement;
  private final EventLoop loop;
  private final PayloadPool payloads;
  private final @Nullable Inbox inbox;

  ConnectionHandle(
      SharedRuntime runtime, Agreement agreement, InetSocketAddress peer, Turns turns) {
    this.agreement = agreement;
    ConnectionOptions options = runtime.options();
    loop = runtime.loop();
    payloads = runtime.payloads();
    remoteAddress = peer;
    Runnable now = () -> turns.ask(false);
    Runnable inTime = () -> turns.ask(true);
    memory = runtime.memory().newAccount(() -> loop.execute(now));
    mailbox = new Mailbox(options, memory, () -> loop.execute(now), () -> loop.execute(inTime));
    ledger = new SendLedger(options.sendBufferBytes(), mailbox, memory);
    inbox = options.polling() ? new Inbox(mailbox) : null;
    events = new ListenerEvents(this, ledger, mailbox, inbox, runtime);
  }

  @Override
  public SendResult send(ByteBuffer data, Delivery delivery) {
    long startMicros = Clock.nowMicros();
    requireNonNull(delivery, "delivery");
    int sizeBytes = data.remaining();
    if (sizeBytes > maxBlockBytes()) {
      throw new IllegalArgumentException(
          "a block of "
              + sizeBytes
              + " bytes is larger than the "
              + maxBlockBytes()
              + " that both ends accept (maxBlockBytes)");
    }
    SendResult result = ledger.refuseEarly(sizeBytes, delivery);
    if (result != null) {
      return result;
    }
    byte[] payload = payloads.take(sizeBytes);
    data.duplicate().get(payload, 0, sizeBytes);
    result = ledger.admit(payload, sizeBytes, delivery, startMicros);
    if (!result.accepted()) {
      payloads.give(payload);
    } else if (events.isForwarder() && Turns.mayWait(delivery)) {
      mailbox.wakeInTime();
    } else {
      mailbox.wake();
    }
    return result;
  }

  @Override
  public ChangeResult update(long blockId, Delivery delivery) {
    return wakeFor(ledger.update(blockId, requireNonNull(delivery, "delivery")));
  }

  @Override
  public ChangeResult retreat(long blockId) {
    return wakeFor(ledger.retreat(blockId));
  }

  @Override
  public ChangeResult cancelIncoming(long blockId) {
    if (blockId < 0 || ended.getCount() == 0) {
      return ChangeResult.NOT_PENDING;
    }
    boolean queued = mailbox.offer((engine, nowMicros) -> engine.cancelIncoming(blockId));
    return wakeFor(queued ? ChangeResult.ACCEPTED : ChangeResult.BUSY);
  }

  @Override
  public PollResult poll(ByteBuffer target, Duration timeout) throws InterruptedException {
    return pollInbox(Inbox.ANY_BLOCK, target, timeout);
  }

  @Override
  public PollResult poll(long blockId, ByteBuffer target, Duration timeout)
      throws InterruptedException {
    if (blockId < 0) {
      throw new IllegalArgumentException("a block's ID is never negative, but got " + blockId);
    }
    return pollInbox(blockId, target, timeout);
  }

  @Override
  public void setRetainedBytes(long bytes) {
    if (bytes < 0) {
      throw new IllegalArgumentException("bytes must not be negative, but is " + bytes);
    }
    memory.setRetainedBytes(bytes);
    if (memory.isOverdrawn()) {
      mailbox.wake();
    }
  }

  @Override
  public NetworkEstimate estimate() {
    return new Estimate(events.estimate(), ledger.bufferedBytes());
  }

  @Override
  public long count(Counter counter) {
    return switch (counter) {
      case BLOCKS_SENT -> ledger.acceptedBlocks();
      case BYTES_SENT -> ledger.acceptedBytes();
      case BLOCKS_REFUSED -> ledger.refusedBlocks();
      default -> counters.get(counter);
    };
  }

  @Override
  public int maxBlockBytes() {
    return agreement.maxBlockBytes();
  }

  @Override
  public Set<Extension> extensions() {
    return agreement.extensions();
  }

  @Override
  public InetSocketAddress remoteAddress() {
    return remoteAddress;
  }

  @Override
  public NetworkPath addPath(PathSpec spec) throws IOException {
    PathOwner owner = pathOwner;
    return owner == null
        ? Connection.super.addPath(spec)
        : owner.addPath(requireNonNull(spec, "spec"));
  }

  @Override
  public List<NetworkPath> paths() {
    PathOwner owner = pathOwner;
    return owner == null ? List.of() : owner.paths();
  }

  @Override
  public Optional<WebTransportRequest> webTransportRequest() {
    return Optional.ofNullable(webTransportRequest);
  }

  @Override
  public boolean isOpen() {
    return ledger.isOpen();
  }

  @Override
  public void close(Duration drainTimeout) {
    long closeByMicros = Clock.nowMicros() + checkedNanos("drainTimeout", drainTimeout) / 1000;
    ledger.close();
    mailbox.closeBy(closeByMicros);
    if (loop.isCurrentThreadOrSibling() || events.runsOnLoop()) {
      return;
    }
    try {
      ended.await();
      if (!ListenerQueue.isInListener()) {
        // Bounded, since the listener may be waiting for something that the caller holds.
        boolean unused = events.closeHeard.await(LISTENER_WAIT_SECONDS, SECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    close(Duration.ZERO);
  }

  @Override
  public String toString() {
    return "Connection[" + remoteAddress + (isOpen() ? "]" : ", closed]");
  }

  private ChangeResult wakeFor(ChangeResult result) {
    if (result == ChangeResult.ACCEPTED) {
      mailbox.wake();
    }
    return result;
  }

  private PollResult pollInbox(long blockId, ByteBuffer target, Duration timeout)
      throws InterruptedException {
    if (inbox == null) {
      throw new IllegalStateException("poll needs ConnectionOptions with polling(true)");
    }
    if (target.isReadOnly()) {
      throw new IllegalArgumentException("the target buffer is read-only");
    }
    return inbox.poll(blockId, target, checkedNanos("timeout", timeout));
  }

  private static long checkedNanos(String name, Duration wait) {
    if (wait.isNegative()) {
      throw new IllegalArgumentException(name + " must not be negative, but is " + wait);
    }
    return (wait.compareTo(LONGEST_WAIT) > 0 ? LONGEST_WAIT : wait).toNanos();
  }
}
