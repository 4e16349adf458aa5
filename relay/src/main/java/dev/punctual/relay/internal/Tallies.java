package dev.punctual.relay.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.CancelledBlock;
import dev.punctual.CloseReason;
import dev.punctual.Connection;
import dev.punctual.ConnectionListener;
import dev.punctual.Counter;
import dev.punctual.DeliveredBlock;
import dev.punctual.DroppedBlock;
import dev.punctual.NetworkEstimate;
import dev.punctual.ReceivedBlock;
import dev.punctual.internal.loop.LoadGauge;
import dev.punctual.internal.media.AlarmClock;
import dev.punctual.internal.runtime.Forwarder;
import java.time.Duration;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** What a relay has done since it started. Any thread may call it. A frame is a timed block. */
public final class Tallies {
  /** Something that is counted. */
  public enum Event {
    FRAME_RECEIVED_ON_TIME,
    FRAME_RECEIVED_LATE,
    FRAME_NOT_RECEIVED,
    FRAME_SENT_ON_TIME,
    FRAME_SENT_LATE,
    /** Left out, for a viewer with too little rate. */
    FRAME_THINNED,
    /** Too late to pass on, or of no use without an earlier one. */
    FRAME_SKIPPED,
    CALLER_REFUSED,
    CALLER_POSTPONED,
    CALLER_REDIRECTED,
    CALLER_BRIDGED,
    ROOM_MOVED
  }

  private static final long SAMPLE_EVERY_MICROS = 5_000_000;

  private final AlarmClock clock;
  private final Map<Event, LongAdder> events = adders(Event.class);
  private final Map<DroppedBlock.Reason, LongAdder> drops = adders(DroppedBlock.Reason.class);
  private final List<Consumer<Duration>> roundTripWatchers = new CopyOnWriteArrayList<>();
  private final Set<Connection> open = new HashSet<>();
  private final Map<Counter, Long> ofClosed = new EnumMap<>(Counter.class);

  Tallies(AlarmClock clock) {
    this.clock = clock;
  }

  private static <K extends Enum<K>> Map<K, LongAdder> adders(Class<K> keys) {
    Map<K, LongAdder> adders = new EnumMap<>(keys);
    EnumSet.allOf(keys).forEach(key -> adders.put(key, new LongAdder()));
    return adders;
  }

  void add(Event event) {
    requireNonNull(events.get(event)).increment();
  }

  public long count(Event event) {
    return requireNonNull(events.get(event)).sum();
  }

  public long framesDropped(DroppedBlock.Reason reason) {
    return requireNonNull(drops.get(reason)).sum();
  }

  /** The sum over all connections, past and present. */
  public synchronized long count(Counter counter) {
    long sum = ofClosed.getOrDefault(counter, 0L);
    for (Connection connection : open) {
      sum += connection.count(counter);
    }
    return sum;
  }

  /** The watcher gets each connection's round trip every few seconds, and must not wait. */
  public void watchRoundTrips(Consumer<Duration> watcher) {
    roundTripWatchers.add(watcher);
  }

  ConnectionListener counting(ConnectionListener listener, RelayLoad load) {
    return new Counting(listener, load);
  }

  private synchronized void onOpen(Connection connection) {
    open.add(connection);
  }

  private synchronized void onClosed(Connection connection) {
    if (open.remove(connection)) {
      for (Counter counter : Counter.values()) {
        ofClosed.merge(counter, connection.count(counter), Long::sum);
      }
    }
  }

  private final class Counting implements Forwarder {
    private final ConnectionListener next;
    private final RelayLoad load;
    private long sampleAtMicros = Long.MIN_VALUE;

    Counting(ConnectionListener next, RelayLoad load) {
      this.next = next;
      this.load = load;
    }

    @Override
    public void onLoop(LoadGauge loop) {
      load.watch(loop);
    }

    @Override
    public void onOpen(Connection connection) {
      Tallies.this.onOpen(connection);
      next.onOpen(connection);
    }

    @Override
    public void onBlock(Connection connection, ReceivedBlock block) {
      Optional<Duration> left = block.timeLeft();
      if (left.isPresent()) {
        add(left.get().isNegative() ? Event.FRAME_RECEIVED_LATE : Event.FRAME_RECEIVED_ON_TIME);
      }
      next.onBlock(connection, block);
    }

    @Override
    public void onCancelled(Connection connection, CancelledBlock block) {
      if (block.reason() == CancelledBlock.Reason.DROPPED_BY_SENDER) {
        add(Event.FRAME_NOT_RECEIVED);
      }
      next.onCancelled(connection, block);
    }

    @Override
    public void onDelivered(Connection connection, DeliveredBlock block) {
      if (block.delivery().deadline().isPresent()) {
        add(block.onTime() ? Event.FRAME_SENT_ON_TIME : Event.FRAME_SENT_LATE);
      }
      sampleRoundTrip(connection);
      next.onDelivered(connection, block);
    }

    private void sampleRoundTrip(Connection connection) {
      if (!roundTripWatchers.isEmpty() && clock.nowMicros() >= sampleAtMicros) {
        sampleAtMicros = clock.nowMicros() + SAMPLE_EVERY_MICROS;
        Duration roundTrip = connection.estimate().roundTrip();
        roundTripWatchers.forEach(watcher -> watcher.accept(roundTrip));
      }
    }

    @Override
    public void onDropped(Connection connection, DroppedBlock block) {
      if (block.delivery().deadline().isPresent()) {
        requireNonNull(drops.get(block.reason())).increment();
      }
      next.onDropped(connection, block);
    }

    @Override
    public void onEstimate(Connection connection, NetworkEstimate estimate) {
      next.onEstimate(connection, estimate);
    }

    @Override
    public void onClosed(Connection connection, CloseReason reason) {
      Tallies.this.onClosed(connection);
      next.onClosed(connection, reason);
    }
  }
}
