package dev.punctual.desktop.internal.virtual;

import dev.punctual.ConnectionOptions;
import dev.punctual.desktop.internal.relay.Relay;
import dev.punctual.internal.media.AlarmClock;
import dev.punctual.internal.media.ThreadSafeSession;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.media.MediaListener;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import java.util.Comparator;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.function.LongConsumer;

/** Media sessions over the shipped engine and the link model, in virtual time on one thread. */
public final class VirtualNetwork implements AlarmClock {
  private record Due(long atMicros, long serial, Runnable task) {}

  private final PriorityQueue<Due> queue =
      new PriorityQueue<>(Comparator.comparingLong(Due::atMicros).thenComparingLong(Due::serial));
  private final SplittableRandom random;
  private long nowMicros;
  private long serial;

  public VirtualNetwork(long seed) {
    random = new SplittableRandom(seed);
  }

  public MediaSession newSession(Playout playout, MediaListener listener) {
    return new ThreadSafeSession(playout, listener, this);
  }

  /** A relay that keeps this network's time. */
  public Relay newRelay(Map<String, String> tokensByRoom) {
    return new Relay(tokensByRoom, line -> {}, this::newSession, this::nowMicros);
  }

  /** Connects a session to a relay, over a link that is the same both ways. */
  public void connect(MediaSession session, ConnectionOptions options, LinkSpec link, Relay relay) {
    VirtualConnection client =
        new VirtualConnection(
            this, new Link(link, random.split()), options, session.connectionListener());
    VirtualConnection server =
        new VirtualConnection(
            this,
            new Link(link, random.split()),
            Relay.connectionOptions(),
            relay.newParticipant());
    client.open(server, true);
    server.open(client, false);
  }

  @Override
  public long nowMicros() {
    return nowMicros;
  }

  @Override
  public Future<?> schedule(Runnable task, long atMicros) {
    FutureTask<Void> future = new FutureTask<>(() -> null);
    at(
        atMicros,
        () -> {
          if (!future.isCancelled()) {
            task.run();
          }
        });
    return future;
  }

  void at(long atMicros, Runnable task) {
    queue.add(new Due(Math.max(atMicros, nowMicros), serial++, task));
  }

  /** Runs a task this many times a second from now on, and gives it the time. */
  public void every(int perSecond, LongConsumer task) {
    beat(nowMicros, 0, perSecond, task);
  }

  private void beat(long startMicros, long beat, int perSecond, LongConsumer task) {
    at(
        startMicros + beat * 1_000_000 / perSecond,
        () -> {
          task.accept(nowMicros);
          beat(startMicros, beat + 1, perSecond, task);
        });
  }

  public void runUntil(double second) {
    long endMicros = Math.round(second * 1e6);
    while (!queue.isEmpty() && queue.peek().atMicros <= endMicros) {
      Due next = queue.remove();
      nowMicros = next.atMicros;
      next.task.run();
    }
    nowMicros = endMicros;
  }
}
