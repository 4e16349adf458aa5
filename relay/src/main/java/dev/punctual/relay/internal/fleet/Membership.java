package dev.punctual.relay.internal.fleet;

import dev.punctual.internal.media.AlarmClock;
import dev.punctual.relay.internal.Placement;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.rooms.internal.protocol.Signal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One relay's place in its fleet. Each second it tells the directory all that it has, so nothing
 * more is needed after the directory was away or has forgotten. Any thread may call its public
 * methods; all else runs on the one thread that may wait for the directory.
 */
public final class Membership implements Placement {
  private static final long RENEW_EVERY_MICROS = 1_000_000;

  /** While the directory is away, callers make it be asked no more often than this. */
  private static final long ASK_AGAIN_MICROS = 200_000;

  /** How long the other relays get to put their rooms back, before any room counts as new. */
  private static final long RETURN_MICROS = 1_500_000;

  private static final int MAX_WAITING = 16_384;

  private static final String AWAY =
      "the relay cannot reach its fleet's directory (Redis), so it cannot open or find a room now";

  private final RelayCore relay;
  private final Directory directory;
  private final PeerDialer dialer;
  private final AlarmClock clock;
  private final Executor thread;
  private final Moves moves;
  private final List<Runnable> waiting = new ArrayList<>();
  private @Nullable Future<?> nextRenewal;
  private long askedAtMicros;
  private long settledAtMicros;
  private boolean warnedOfTwin;
  private boolean closed;

  /** Null until it has joined. */
  private volatile @Nullable Peer self;

  private volatile List<Peer> relays = List.of();
  private volatile Signal.Relays neighbours = new Signal.Relays(List.of());
  private volatile boolean away;

  /** The executor runs one task at a time, none within the call, and may refuse one. */
  public Membership(
      RelayCore relay, Directory directory, PeerDialer dialer, AlarmClock clock, Executor thread) {
    this.relay = relay;
    this.directory = directory;
    this.dialer = dialer;
    this.clock = clock;
    this.thread = thread;
    moves = new Moves(relay, this);
  }

  /** Completes after the first attempt, and fails only if the directory refuses this relay. */
  public CompletableFuture<?> join(Peer entry) {
    return submit(
        done -> {
          try {
            onRenewed(entry, directory.renew(entry, 0, List.of()));
          } catch (Directory.RejectedException e) {
            done.completeExceptionally(e);
            return;
          } catch (IOException e) {
            onAway(e);
          }
          self = entry;
          renewLater();
          resumeWaiting();
          done.complete(true);
        });
  }

  /** Changes what the fleet is told of this relay, once it has joined. */
  public void update(UnaryOperator<Peer> change) {
    boolean unused = tryRun(() -> changeSelf(change));
  }

  /** Takes no new rooms and moves the others. It gives false if some could not be moved. */
  public CompletableFuture<Boolean> drain() {
    return submit(
        done -> {
          if (self == null) {
            done.complete(true);
            return;
          }
          changeSelf(Peer::asDraining);
          moves.drain(done);
        });
  }

  /** Gives up the relay's lease, so that its rooms are free at once. */
  public CompletableFuture<Boolean> leave() {
    return submit(
        done -> {
          closed = true;
          cancelRenewal();
          try {
            if (self != null && !away) {
              directory.leave(self);
            }
          } catch (IOException e) {
            // The lease runs out by itself.
          }
          directory.close();
          done.complete(true);
        });
  }

  /** The fleet's relays, as last heard. */
  public List<Peer> relays() {
    return relays;
  }

  public boolean reachesDirectory() {
    return self != null && !away;
  }

  public boolean isDraining() {
    Peer entry = self;
    return entry != null && entry.draining();
  }

  @Override
  public Signal.Relays neighbours() {
    return neighbours;
  }

  @Override
  public PeerDialer dialer() {
    return dialer;
  }

  @Override
  public void locate(String room, boolean preferHere, Answer answer) {
    if (!tryRun(() -> place(room, 1, preferHere, answer))) {
      answer.onUnknown("the relay is closing");
    }
  }

  void place(String room, long load, boolean preferHere, Answer answer) {
    if (away && self != null && nowMicros() - askedAtMicros >= ASK_AGAIN_MICROS) {
      renew();
    }
    Peer entry = self;
    if (entry == null || (!away && nowMicros() < settledAtMicros)) {
      if (waiting.size() < MAX_WAITING) {
        waiting.add(() -> place(room, load, preferHere, answer));
      } else {
        answer.onUnknown("the relay is not taking callers now");
      }
      return;
    }
    Directory.Place place = away ? null : ask(room, entry, load, preferHere);
    if (place == null) {
      answer.onUnknown(AWAY);
    } else if (place instanceof Directory.On on && on.relay().address().equals(entry.address())) {
      answer.onHere();
    } else if (place instanceof Directory.On on) {
      answer.onElsewhere(on.relay());
    } else if (place == Directory.Nowhere.ALL_ARE_DRAINING) {
      answer.onUnknown("every relay of the fleet is stopping");
    } else {
      holdNewRooms();
      renew();
      place(room, load, preferHere, answer);
    }
  }

  private Directory.@Nullable Place ask(String room, Peer entry, long load, boolean preferHere) {
    try {
      return directory.place(room, entry, load, preferHere);
    } catch (IOException e) {
      onAway(e);
      return null;
    }
  }

  private void changeSelf(UnaryOperator<Peer> change) {
    if (self != null) {
      self = change.apply(self);
      renew();
    }
  }

  private void renew() {
    Peer entry = self;
    if (entry == null) {
      return;
    }
    Set<String> rooms = new HashSet<>(relay.rooms());
    rooms.removeIf(moves::isUnderWay);
    long load = relay.weightOf(rooms) + (relay.load.isOverloaded() ? Directory.OVERLOADED : 0);
    try {
      Directory.Renewal renewal = directory.renew(entry, load, rooms);
      checkFormer(entry, renewal.former());
      onRenewed(entry, renewal);
    } catch (IOException e) {
      onAway(e);
    } finally {
      renewLater();
    }
  }

  private void checkFormer(Peer entry, @Nullable Peer former) {
    if (former == null) {
      holdNewRooms();
      relay.notice(
          "the directory did not know this relay; entered it with " + rooms(relay.rooms().size()));
    } else if (former.run() != entry.run() && !away && !warnedOfTwin) {
      warnedOfTwin = true;
      relay.notice(
          "another relay advertises " + entry.address() + " too; each needs its own address");
    }
  }

  static String rooms(int count) {
    return count + (count == 1 ? " room" : " rooms");
  }

  private void onRenewed(Peer entry, Directory.Renewal renewal) {
    if (away) {
      away = false;
      relay.notice("the directory is back");
    }
    relays = renewal.relays();
    Signal.Relays next = neighboursOf(entry.address(), relays);
    if (!next.equals(neighbours)) {
      neighbours = next;
      relay.tellEveryone(next);
    }
    renewal.lostRooms().forEach(room -> tryRun(() -> moves.start(room)));
  }

  /** Those that follow it in a ring, so that each relay stands in for as many others. */
  private static Signal.Relays neighboursOf(RelayAddress own, List<Peer> relays) {
    Stream<RelayAddress> others =
        relays.stream()
            .filter(peer -> !peer.draining() && !peer.address().equals(own))
            .map(Peer::address)
            .sorted(
                Comparator.comparing(
                        (RelayAddress other) -> other.toString().compareTo(own.toString()) < 0)
                    .thenComparing(RelayAddress::toString));
    return new Signal.Relays(
        Stream.concat(Stream.of(own), others).limit(Signal.Relays.MAX_ADDRESSES).toList());
  }

  private void onAway(IOException cause) {
    askedAtMicros = nowMicros();
    if (!away) {
      away = true;
      relay.notice(cause.getMessage() + "; calls go on, but no room can be opened");
    }
  }

  private void holdNewRooms() {
    settledAtMicros = nowMicros() + RETURN_MICROS;
    Future<?> unused = after(RETURN_MICROS, this::resumeWaiting);
  }

  private void resumeWaiting() {
    List<Runnable> due = List.copyOf(waiting);
    waiting.clear();
    due.forEach(Runnable::run);
  }

  private void renewLater() {
    cancelRenewal();
    nextRenewal = after(RENEW_EVERY_MICROS, this::renew);
  }

  private void cancelRenewal() {
    if (nextRenewal != null) {
      nextRenewal.cancel(false);
    }
  }

  long nowMicros() {
    return clock.nowMicros();
  }

  Future<?> after(long delayMicros, Runnable task) {
    return clock.schedule(() -> tryRun(task), nowMicros() + delayMicros);
  }

  private CompletableFuture<Boolean> submit(Consumer<CompletableFuture<Boolean>> task) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    if (!tryRun(() -> task.accept(done))) {
      done.complete(false);
    }
    return done;
  }

  private boolean tryRun(Runnable task) {
    try {
      thread.execute(
          () -> {
            if (!closed) {
              task.run();
            }
          });
      return true;
    } catch (RejectedExecutionException stopped) {
      return false;
    }
  }
}
