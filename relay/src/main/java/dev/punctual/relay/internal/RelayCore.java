package dev.punctual.relay.internal;

import dev.punctual.ConnectionListener;
import dev.punctual.relay.RefusedException;
import dev.punctual.relay.RelayListener;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.rooms.internal.protocol.RoomLink;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jitsi.utils.logging2.Logger;
import org.jitsi.utils.logging2.LoggerImpl;
import org.jspecify.annotations.Nullable;

/**
 * A relay's rooms. Each room's monitor guards all that is in it. A {@link Caller}'s monitor is
 * taken before a room's, and nothing waits or calls the application under either.
 */
public final class RelayCore {
  static final Logger LOG = new LoggerImpl(RelayCore.class.getName());

  private static final int MAX_REMEMBERED_REMOVALS = 4096;
  private static final long DISMISSED_MICROS = 5_000_000;

  public final Tallies tallies;
  public final RelayLoad load = new RelayLoad();
  final RelaySettings settings;
  final Scheduling scheduling;
  private final Map<String, RelayRoom> rooms = new ConcurrentHashMap<>();

  /** Why each was removed, for those that did not hear it and reconnect. */
  private final Map<Long, String> removals = new LinkedHashMap<>();

  /** Null outside a fleet. */
  volatile @Nullable Placement placement;

  private volatile boolean closed;

  public RelayCore(RelaySettings settings, Scheduling scheduling) {
    this.settings = settings;
    this.scheduling = scheduling;
    tallies = new Tallies(scheduling.clock());
  }

  /** Puts the relay in a fleet, before its first connection. */
  public void setPlacement(Placement placement) {
    this.placement = placement;
  }

  public ConnectionListener newConnection() {
    return tallies.counting(new Caller(this).link, load);
  }

  /** Seats a caller; null if the relay is closed, or the room is not here and may not be opened. */
  @Nullable Member admit(Admission admission, boolean mayOpenRoom)
      throws RefusedException, Seats.Overloaded {
    while (true) {
      RelayRoom room =
          rooms.computeIfAbsent(
              admission.room(), name -> mayOpenRoom ? new RelayRoom(this, name) : null);
      if (room == null) {
        return null;
      }
      synchronized (room) {
        try {
          if (closed) {
            return null;
          }
          if (room.equals(rooms.get(room.name))) {
            return room.seats.admit(admission);
          }
        } finally {
          forgetIfEmpty(room);
        }
      }
    }
  }

  void forgetIfEmpty(RelayRoom room) {
    if (room.seats.all().isEmpty()) {
      rooms.remove(room.name, room);
      room.stop();
    }
  }

  void rememberRemoval(long id, String reason) {
    synchronized (removals) {
      removals.put(id, reason);
      if (removals.size() > MAX_REMEMBERED_REMOVALS) {
        removals.remove(removals.keySet().iterator().next());
      }
    }
  }

  @Nullable String removalOf(long id) {
    synchronized (removals) {
      return removals.get(id);
    }
  }

  public Set<String> rooms() {
    return Set.copyOf(rooms.keySet());
  }

  public List<String> participants(String name) {
    RelayRoom room = rooms.get(name);
    if (room == null) {
      return List.of();
    }
    synchronized (room) {
      return room.seats.all().stream().map(member -> member.identity).toList();
    }
  }

  public boolean remove(String name, String identity, String reason) {
    RelayRoom room = rooms.get(name);
    if (room == null) {
      return false;
    }
    synchronized (room) {
      Member member = room.seats.find(identity);
      if (member != null) {
        room.expel(member, reason);
      }
      return member != null;
    }
  }

  public long participantCount() {
    return sumOver(rooms.keySet(), member -> 1);
  }

  /** What the rooms cost: their participants, and the tracks that flow to them. */
  public long weightOf(Set<String> names) {
    return sumOver(names, member -> 1 + member.outlets);
  }

  private long sumOver(Set<String> names, ToLongFunction<Member> weight) {
    long[] sum = {0};
    for (String name : names) {
      inRoom(name, room -> sum[0] += room.seats.all().stream().mapToLong(weight).sum());
    }
    return sum[0];
  }

  public void tellEveryone(Signal signal) {
    rooms
        .keySet()
        .forEach(name -> inRoom(name, room -> room.tell(room.seats.all(), null, signal, true)));
  }

  public void prepareMove(String name, RelayAddress target) {
    inRoom(name, room -> room.prepareMove(new Signal.Prepare(target)));
  }

  /** How many callers in these rooms are not yet ready to move. */
  public long preparing(Set<String> names) {
    return sumOver(names, member -> member.preparing ? 1 : 0);
  }

  /** Sends a room's callers to another relay, and ends it here. */
  public void move(String name, RelayAddress target) {
    inRoom(
        name,
        room -> {
          tallies.add(Tallies.Event.ROOM_MOVED);
          notice("moved " + name + " to " + target);
          room.close(new Signal.Redirect(target), "the room moved");
        });
  }

  private void inRoom(String name, Consumer<RelayRoom> action) {
    RelayRoom room = rooms.get(name);
    if (room != null) {
      synchronized (room) {
        action.accept(room);
      }
    }
  }

  public void close() {
    closed = true;
    rooms.keySet().forEach(name -> inRoom(name, room -> room.close(null, "the relay closed")));
  }

  public void notice(String words) {
    report(listener -> listener.onNotice(printable(words)));
  }

  long nowMicros() {
    return scheduling.clock().nowMicros();
  }

  Future<?> after(long delayMicros, Runnable task) {
    return scheduling.clock().schedule(task, nowMicros() + delayMicros);
  }

  static void cancel(@Nullable Future<?> alarm) {
    if (alarm != null) {
      alarm.cancel(false);
    }
  }

  /** Closes a connection with no goodbye, so that its caller makes another. */
  void hangUp(RoomLink link) {
    link.connection().ifPresent(open -> tryOn(scheduling.closing(), open::close));
  }

  /** Sends a last signal. The caller closes when it has that, and one that does not is ended. */
  void dismiss(RoomLink link, Signal signal) {
    link.send(SignalWire.encode(signal));
    Future<?> unused = after(DISMISSED_MICROS, () -> hangUp(link));
  }

  void report(Consumer<RelayListener> call) {
    Runnable task =
        () -> {
          try {
            call.accept(settings.listener());
          } catch (RuntimeException e) {
            LOG.warn("A relay's listener threw", e);
          }
        };
    if (!tryOn(scheduling.reporting(), task) && !closed) {
      LOG.warn("A relay's listener is too far behind, and misses an event");
    }
  }

  static boolean tryOn(Executor executor, Runnable task) {
    try {
      executor.execute(task);
      return true;
    } catch (RejectedExecutionException e) {
      return false;
    }
  }

  static String printable(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
