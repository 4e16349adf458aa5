package dev.punctual.relay.internal.fleet;

import dev.punctual.relay.internal.Placement;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.rooms.internal.protocol.Signal;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;

/**
 * Moves rooms to other relays. A room's callers first connect to the new relay while the call goes
 * on, and then all change over at once. So the gap holds no handshake, however large the room is.
 */
final class Moves {
  /** The pace of handshakes that a move asks of the other relays. */
  private static final long MICROS_PER_CALLER = 5_000;

  private static final long LEAST_NOTICE_MICROS = 1_000_000;
  private static final long MOST_NOTICE_MICROS = 5_000_000;
  private static final long STEP_MICROS = 50_000;

  /** A drain that can place no room for this long has nowhere to go. */
  private static final long PATIENCE_MICROS = 3_000_000;

  /** Time to send a lost Redirect again. */
  private static final long LINGER_MICROS = 1_000_000;

  private final RelayCore relay;
  private final Membership fleet;
  private final Set<String> underWay = new HashSet<>();
  private long nextStartMicros;
  private long progressMicros;
  private long quietAtMicros;
  private String obstacle = "";

  Moves(RelayCore relay, Membership fleet) {
    this.relay = relay;
    this.fleet = fleet;
  }

  boolean isUnderWay(String room) {
    return underWay.contains(room);
  }

  /**
   * Moves a room to the relay that the directory has or chooses for it, unless that is this one.
   */
  void start(String room) {
    if (underWay.add(room)) {
      find(room, target -> prepare(room, target), () -> underWay.remove(room));
    }
  }

  private void prepare(String room, RelayAddress target) {
    long handshakesMicros = relay.participants(room).size() * MICROS_PER_CALLER;
    progressMicros = fleet.nowMicros();
    nextStartMicros = Math.max(nextStartMicros, progressMicros - STEP_MICROS) + handshakesMicros;
    relay.tell(Set.of(room), new Signal.Prepare(target));
    // The target may itself have stopped by then.
    Future<?> unused =
        fleet.after(
            Math.min(LEAST_NOTICE_MICROS + handshakesMicros, MOST_NOTICE_MICROS),
            () -> find(room, latest -> finish(room, latest), () -> underWay.remove(room)));
  }

  private void finish(String room, RelayAddress target) {
    relay.move(room, target);
    underWay.remove(room);
    progressMicros = fleet.nowMicros();
    quietAtMicros = progressMicros + LINGER_MICROS;
  }

  private void find(String room, Consumer<RelayAddress> ifElsewhere, Runnable otherwise) {
    fleet.place(
        room,
        relay.weightOf(Set.of(room)),
        true,
        new Placement.Answer() {
          @Override
          public void onHere() {
            otherwise.run();
          }

          @Override
          public void onElsewhere(Peer holder) {
            ifElsewhere.accept(holder.address());
          }

          @Override
          public void onUnknown(String reason) {
            obstacle = reason;
            nextStartMicros = fleet.nowMicros() + STEP_MICROS;
            otherwise.run();
          }
        });
  }

  void drain(CompletableFuture<Boolean> done) {
    relay.notice("draining " + Membership.rooms(relay.rooms().size()));
    progressMicros = fleet.nowMicros();
    step(done);
  }

  private void step(CompletableFuture<Boolean> done) {
    Set<String> rooms = relay.rooms();
    for (String room : rooms) {
      if (fleet.nowMicros() >= nextStartMicros) {
        start(room);
      }
    }
    long nowMicros = fleet.nowMicros();
    if (rooms.isEmpty() && nowMicros >= quietAtMicros) {
      done.complete(true);
    } else if (!rooms.isEmpty()
        && underWay.isEmpty()
        && nowMicros >= progressMicros + PATIENCE_MICROS) {
      relay.notice("cannot move " + Membership.rooms(rooms.size()) + ": " + obstacle);
      done.complete(false);
    } else {
      Future<?> unused = fleet.after(STEP_MICROS, () -> step(done));
    }
  }
}
