package dev.punctual.internal.loop;

import static dev.punctual.internal.socket.Sockets.MAX_DATAGRAM_BYTES;
import static java.util.Objects.requireNonNull;

import com.lmax.disruptor.BusySpinWaitStrategy;
import com.lmax.disruptor.EventPoller;
import com.lmax.disruptor.InsufficientCapacityException;
import com.lmax.disruptor.RingBuffer;
import dev.punctual.internal.socket.Ecn;
import dev.punctual.internal.socket.FourTuple;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * One thread that owns the state of many connections. Datagrams and other threads' tasks reach it
 * through a Disruptor ring. It takes a batch of them, runs the timers that this made ready or that
 * are due, and sleeps when there is neither.
 */
public final class EventLoop {
  private static final Logger LOG = new LoggerImpl(EventLoop.class.getName());
  private static final int RING_SLOTS = 1024;
  private static final int USUAL_DATAGRAM_BYTES = 1500;
  private static final int SLOTS_KEPT_FOR_TASKS = 256;
  private static final long NO_SLOT = -1;
  private static final int BATCH_EVENTS = 128;
  private static final long TIMER_TURN_MICROS = 500;
  private static final int TIMERS_PER_EVENT_TIME = 3;

  private static final class Slot {
    byte[] datagram = new byte[USUAL_DATAGRAM_BYTES];
    int sizeBytes;
    long arrivalMicros;
    @Nullable FourTuple path;
    Ecn ecn = Ecn.NOT_ECT;
    @Nullable DatagramHandler handler;
    @Nullable Runnable task;
  }

  private static final class LoopThread extends Thread {
    LoopThread(Runnable run, String name) {
      super(run, name);
    }
  }

  /** For a loop whose sockets have a reader of their own. */
  private final class Parking implements Poller {
    @Override
    public void read() {}

    @Override
    public void await(long waitMicros) {
      Thread.interrupted(); // A stray interrupt would turn parking into spinning.
      LockSupport.parkNanos(this, Math.min(waitMicros, Long.MAX_VALUE / 2000) * 1000);
    }

    @Override
    public void wake() {
      LockSupport.unpark(thread);
    }
  }

  /** Where a datagram is handled that the loop has read itself. */
  final byte[] ownDatagram = new byte[MAX_DATAGRAM_BYTES];

  /** How many it has read in this turn. */
  int ownDatagrams;

  final LoopLoad load = new LoopLoad(Clock::nowMicros);
  private final Gathering gathering = new Gathering();
  private final RingBuffer<Slot> ring = newRing();
  private final EventPoller<Slot> poller = ring.newPoller();
  private final EventPoller.Handler<Slot> slotHandler = this::handle;
  private final Queue<Runnable> overflow = new ConcurrentLinkedQueue<>();
  private final TimerQueue timers = new TimerQueue(load);
  private final AtomicBoolean asleep = new AtomicBoolean();
  private final Thread thread;
  private final Runnable afterTurn;
  private Poller sockets = new Parking();
  private List<EventLoop> siblings = List.of(this);
  private int batchEvents;
  private volatile boolean stopping;

  /** Makes a loop that {@link #start} sets going. */
  public EventLoop(String threadName, boolean daemon) {
    this(threadName, daemon, () -> {});
  }

  /** The same, for a loop that runs {@code afterTurn} after each round of events and timers. */
  public EventLoop(String threadName, boolean daemon, Runnable afterTurn) {
    this.afterTurn = afterTurn;
    ring.addGatingSequences(poller.getSequence());
    thread = new LoopThread(this::run, threadName);
    thread.setDaemon(daemon);
  }

  /** Makes the loop read these sockets, and sleep on them. Call it before {@link #start}. */
  public void waitIn(Poller sockets) {
    this.sockets = sockets;
  }

  public void start() {
    thread.start();
  }

  /**
   * Runs a task on the loop, in no promised order. It never blocks or refuses, so callers bound
   * their tasks: a connection or a socket has at most one of a kind under way.
   */
  public void execute(Runnable task) {
    long sequence = claim();
    if (sequence == NO_SLOT) {
      overflow.add(task);
    } else {
      try {
        ring.get(sequence).task = task;
      } finally {
        ring.publish(sequence);
      }
    }
    wake();
  }

  /**
   * Copies a datagram into the ring, for {@link #wake} to follow. Returns false if datagrams
   * already fill their share of it.
   */
  boolean offer(
      DatagramHandler handler, ByteBuffer datagram, FourTuple path, long arrivalMicros, Ecn ecn) {
    long sequence = ring.hasAvailableCapacity(SLOTS_KEPT_FOR_TASKS) ? claim() : NO_SLOT;
    if (sequence == NO_SLOT) {
      return false;
    }
    try {
      Slot slot = ring.get(sequence);
      slot.sizeBytes = datagram.remaining();
      if (slot.sizeBytes > slot.datagram.length) {
        slot.datagram = new byte[MAX_DATAGRAM_BYTES]; // Few endpoints ever get a jumbo packet.
      }
      datagram.get(slot.datagram, 0, slot.sizeBytes);
      slot.path = path;
      slot.arrivalMicros = arrivalMicros;
      slot.ecn = ecn;
      slot.handler = handler;
    } finally {
      // Even empty: the loop could never get past a slot that stayed claimed.
      ring.publish(sequence);
    }
    return true;
  }

  public Gathering gathering() {
    return gathering;
  }

  public LoadGauge load() {
    return load;
  }

  /** Makes a timer. Only the loop calls this, once it has started. */
  public Timer newTimer(Runnable task) {
    return timers.newTimer(task);
  }

  /** Ends the thread once it has run the tasks already handed over. Only the loop calls this. */
  public void stop() {
    stopping = true;
  }

  /** Whether the caller is the loop. */
  public boolean isCurrentThread() {
    return Thread.currentThread().equals(thread);
  }

  /** Says which loops serve one server together, before any of them starts. */
  public void setSiblings(List<EventLoop> all) {
    siblings = all;
  }

  /** Whether the caller must not wait for this loop, which might be waiting for the caller. */
  public boolean isCurrentThreadOrSibling() {
    return siblings.stream().anyMatch(EventLoop::isCurrentThread);
  }

  /** Waits for the thread to end. An interrupt is kept for the caller. */
  public void awaitStop() {
    Threads.join(thread);
  }

  private static RingBuffer<Slot> newRing() {
    try {
      // The wait strategy is never asked to wait: the loop polls, and parks with its own deadline.
      return RingBuffer.createMultiProducer(Slot::new, RING_SLOTS, new BusySpinWaitStrategy());
    } catch (NoClassDefFoundError noUnsafe) {
      throw new IllegalStateException(
          "the Disruptor 3 needs the JDK's module jdk.unsupported: require it in your module-info,"
              + " or depend on com.lmax:disruptor:4.0.0",
          noUnsafe);
    }
  }

  private long claim() {
    try {
      return ring.tryNext();
    } catch (InsufficientCapacityException full) {
      return NO_SLOT;
    }
  }

  /** Whether a reader that waits for this loop may be keeping datagrams from another. */
  boolean holdsUpSiblings() {
    for (EventLoop other : siblings) {
      if (!equals(other) && (load.isStuck() || !other.load.hasSlept())) {
        return true;
      }
    }
    return false;
  }

  static boolean isAnyLoop(Thread thread) {
    return thread instanceof LoopThread;
  }

  boolean isStopping() {
    return stopping;
  }

  void wake() {
    if (asleep.get() && asleep.getAndSet(false)) {
      sockets.wake();
    }
  }

  private void run() {
    while (!stopping || hasEvents()) {
      try {
        takeTurn();
        if (!nap()) {
          sleepIfIdle();
        }
      } catch (Throwable e) {
        // Connections catch their own failures. Whatever else failed must not end them all.
        Threads.logFailure(LOG, "A task on the event loop failed", e);
      }
    }
  }

  private void takeTurn() throws Exception {
    long startMicros = Clock.nowMicros();
    load.onTurnStart(startMicros);
    timers.turnStartMicros = startMicros;
    try {
      ownDatagrams = 0;
      sockets.read();
      takeEvents();
      runTimers(startMicros);
    } finally {
      afterTurn.run();
      if (load.onTurnEnd(Clock.nowMicros())) {
        gathering.onWindow(load.busyPercent());
      }
    }
  }

  private void takeEvents() throws Exception {
    batchEvents = 0;
    poller.poll(slotHandler);
    Runnable task;
    for (int taken = 0; taken < BATCH_EVENTS && (task = overflow.poll()) != null; taken++) {
      task.run();
    }
  }

  private boolean handle(Slot slot, long unusedSequence, boolean unusedEndOfBatch) {
    Runnable task = slot.task;
    DatagramHandler handler = slot.handler;
    slot.task = null;
    slot.handler = null;
    try {
      if (task != null) {
        task.run();
      } else if (handler != null) {
        load.onReadySince(slot.arrivalMicros);
        handler.onDatagram(
            slot.datagram, slot.sizeBytes, requireNonNull(slot.path), slot.arrivalMicros, slot.ecn);
      }
    } catch (RuntimeException e) {
      LOG.error("An event failed", e);
    }
    return ++batchEvents < BATCH_EVENTS;
  }

  /**
   * Timers take turns. They yield to what arrives, so that many senders cannot starve their ACKs,
   * but only once they have had more time than that, so that it cannot starve them either.
   */
  private void runTimers(long turnStartMicros) {
    long startMicros = Clock.nowMicros();
    long allowedMicros =
        TIMER_TURN_MICROS + TIMERS_PER_EVENT_TIME * (startMicros - turnStartMicros);
    for (int left = timers.collectDue(startMicros); left > 0; left--) {
      Runnable task = timers.takeReady();
      if (task != null) {
        task.run();
      }
      if (left > 1 && Clock.nowMicros() - startMicros > allowedMicros) {
        return;
      }
    }
  }

  private boolean hasEvents() {
    return ring.getCursor() > poller.getSequence().get() || !overflow.isEmpty();
  }

  /** After a turn that had some work and left none, lets more gather without being woken for it. */
  private boolean nap() {
    int events = ownDatagrams + batchEvents;
    long napMicros = gathering.napMicros();
    if (napMicros == 0 || events == 0 || events >= BATCH_EVENTS || timers.hasReady()) {
      return false;
    }
    LockSupport.parkNanos(this, 1000 * napMicros);
    return true;
  }

  @SuppressWarnings("ThreadPriorityCheck") // A producer that was descheduled needs the core.
  private void sleepIfIdle() {
    long waitMicros = timers.nextDueMicros() - Clock.nowMicros();
    if (waitMicros <= 0 || stopping) {
      return;
    }
    // A producer claims its slot and then reads the flag, so one of the two sees the other.
    asleep.set(true);
    if (!hasEvents()) {
      sockets.await(waitMicros);
    } else if (batchEvents == 0) {
      Thread.yield();
    }
    asleep.set(false);
  }
}
