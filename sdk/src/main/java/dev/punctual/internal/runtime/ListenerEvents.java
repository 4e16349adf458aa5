package dev.punctual.internal.runtime;

import static java.util.Objects.requireNonNull;

import dev.punctual.CancelledBlock;
import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.DeliveredBlock;
import dev.punctual.Delivery;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.ReceivedBlock;
import dev.punctual.internal.engine.EngineListener;
import dev.punctual.internal.loop.LoadGauge;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Carries what the engine reports from the loop to the listener or the inbox. */
final class ListenerEvents implements EngineListener {
  /** Opens once the listener has returned from {@code onClosed}. */
  final CountDownLatch closeHeard = new CountDownLatch(1);

  private final Connection connection;
  private final SendLedger ledger;
  private final Mailbox mailbox;
  private final @Nullable Inbox inbox;
  private final PayloadPool payloads;
  private final ListenerPool pool;
  private final LoadGauge loop;
  private final ListenerQueue queue;
  private final AtomicBoolean estimateQueued = new AtomicBoolean();
  private ConnectionListener listener = new ConnectionListener() {};
  private volatile boolean forwarder;
  private volatile @Nullable NetworkEstimate estimate;

  ListenerEvents(
      Connection connection,
      SendLedger ledger,
      Mailbox mailbox,
      @Nullable Inbox inbox,
      SharedRuntime runtime) {
    this.connection = connection;
    this.ledger = ledger;
    this.mailbox = mailbox;
    this.inbox = inbox;
    payloads = runtime.payloads();
    pool = runtime.listeners();
    loop = runtime.loop().load();
    queue = new ListenerQueue(task -> !runsOnLoop() && pool.submit(task));
  }

  void onOpen(Supplier<? extends ConnectionListener> newListener, NetworkEstimate first) {
    estimate = first;
    pool.onListenerStarted();
    startListener(newListener);
  }

  /** Has a new listener hear the open, and all that follows. */
  void startListener(Supplier<? extends ConnectionListener> newListener) {
    queue.add(
        () -> {
          boolean made = false;
          try {
            listener = requireNonNull(newListener.get(), "the listener supplier gave null");
            made = true;
          } finally {
            if (!made) {
              connection.close();
            }
          }
          if (listener instanceof Forwarder forwarding) {
            forwarder = true;
            forwarding.onLoop(loop);
          }
          listener.onOpen(connection);
        });
  }

  @Override
  public void onDelivered(DeliveredBlock block) {
    if (settle(block.id())) {
      queue.add(
          () -> {
            ledger.onHeard();
            listener.onDelivered(connection, block);
          });
    }
  }

  @Override
  public void onDropped(DroppedBlock block) {
    if (settle(block.id())) {
      queue.add(
          () -> {
            ledger.onHeard();
            listener.onDropped(connection, block);
          });
    }
  }

  @Override
  public void onReceived(long blockId, byte[] data, Delivery delivery, long dueMicros) {
    ReceivedBlock block = new WholeBlock(blockId, data, delivery, dueMicros);
    mailbox.hold(data.length);
    if (inbox != null) {
      inbox.add(block);
      return;
    }
    queue.add(
        () -> {
          try {
            listener.onBlock(connection, block);
          } finally {
            mailbox.release(data.length);
          }
        });
  }

  @Override
  public void onCancelled(CancelledBlock block) {
    mailbox.hold(0);
    if (inbox != null) {
      inbox.add(block);
      return;
    }
    queue.add(
        () -> {
          try {
            listener.onCancelled(connection, block);
          } finally {
            mailbox.release(0);
          }
        });
  }

  @Override
  public void onEstimate(NetworkEstimate latest) {
    estimate = latest;
    if (!estimateQueued.getAndSet(true)) {
      queue.add(
          () -> {
            estimateQueued.set(false);
            listener.onEstimate(connection, connection.estimate());
          });
    }
  }

  void onClosed(CloseReason reason, Runnable whenHeard) {
    ledger.abandoned().forEach(this::onDropped);
    if (inbox != null) {
      inbox.close();
    }
    queue.add(
        () -> {
          try {
            listener.onClosed(connection, reason);
          } finally {
            whenHeard.run();
            closeHeard.countDown();
            pool.onListenerFinished();
          }
        });
  }

  boolean isForwarder() {
    return forwarder;
  }

  boolean runsOnLoop() {
    return forwarder && !pool.hasChosenExecutor();
  }

  NetworkEstimate estimate() {
    return requireNonNull(estimate);
  }

  void afterQueuedCalls(Runnable task) {
    queue.add(task);
  }

  void flush() {
    queue.flush();
  }

  private boolean settle(long blockId) {
    byte[] payload = ledger.settle(blockId);
    if (payload != null) {
      payloads.give(payload);
    }
    return payload != null;
  }
}
