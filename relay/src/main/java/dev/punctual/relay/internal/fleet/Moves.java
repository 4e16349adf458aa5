package dev.punctual.relay.internal.fleet;

import dev.punctual.relay.internal.Placement;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.rooms.internal.protocol.RelayAddress;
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
  /** No further room starts while this many callers connect, so the others set the pace. */
  private static final int MOST_PREPARING = 64;

  /** Time for every relay to tell its pages the certificate of one that has just started. */
  private static final long LEAST_NOTICE_MICROS = 1_000_000;

  /** Less than a caller keeps its prepared connection. */
  private static final long MOST_NOTICE_MICROS = 6_000_000;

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
    progressMicros = fleet.nowMicros();
    long toldAtMicros = progressMicros;
    relay.prepareMove(room, target);
    Future<?> unused = fleet.after(LEAST_NOTICE_MICROS, () -> finishWhenReady(room, toldAtMicros));
  }

  private void finishWhenReady(String room, long toldAtMicros) {
    if (relay.preparing(Set.of(room)) > 0
        && fleet.nowMicros() < toldAtMicros + MOST_NOTICE_MICROS) {
      Future<?> unused = fleet.after(STEP_MICROS, () -> finishWhenReady(room, toldAtMicros));
    } else {
      // The target may itself have stopped by now.
      find(room, latest -> finish(room, latest), () -> underWay.remove(room));
    }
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
    long preparing = relay.preparing(underWay);
    for (String room : rooms) {
      if (preparing < MOST_PREPARING && fleet.nowMicros() >= nextStartMicros && !isUnderWay(room)) {
        start(room);
        preparing += relay.preparing(Set.of(room));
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
