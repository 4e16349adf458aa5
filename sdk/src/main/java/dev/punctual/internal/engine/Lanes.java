package dev.punctual.internal.engine;

import static dev.punctual.gcc.CongestionController.NEVER_MICROS;
import static java.util.Objects.requireNonNull;

import dev.punctual.dtp.internal.send.OutboundBlock;
import dev.punctual.internal.engine.path.PathSet;
import dev.punctual.internal.engine.path.PathState;
import dev.punctual.internal.engine.recovery.SentPacket;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs a connection's paths: gives each its turn to send, and has one stand in for another. */
final class Lanes {

  final PathSet paths;

  private final Streams streams;
  private final ConnectionFrameQueue connectionFrames;
  private final List<Lane> all = new ArrayList<>(1);
  private boolean wereSeveral;

  /** Of several paths, the one that takes what waits. */
  private @Nullable PathState turn;

  private boolean turnIsUrgent;

  /** The latest idle timeout of the paths that are gone. */
  private long pastTimeoutMicros = Long.MIN_VALUE;

  Lanes(PathSet paths, Streams streams, ConnectionFrameQueue connectionFrames) {
    this.paths = paths;
    this.streams = streams;
    this.connectionFrames = connectionFrames;
  }

  void add(Lane lane) {
    all.add(lane);
    wereSeveral |= all.size() > 1;
  }

  void remove(Lane lane, long nowMicros) {
    all.remove(lane);
    paths.remove(lane.path(), nowMicros);
    pastTimeoutMicros = Math.max(pastTimeoutMicros, lane.liveness().timeoutMicros());
    all.forEach(left -> left.liveness().setAlone());
  }

  @Nullable Lane find(long pathId) {
    for (int i = 0; i < all.size(); i++) {
      if (all.get(i).path().id == pathId) {
        return all.get(i);
      }
    }
    return null;
  }

  boolean wereSeveral() {
    return wereSeveral;
  }

  /** Detects losses, and moves what a silent path holds to one that answers. */
  void runTimers(long nowMicros) {
    if (paths.areSeveral()) {
      review(nowMicros);
    }
    for (int i = 0; i < all.size(); i++) {
      Lane lane = all.get(i);
      if (lane.path().usable) {
        lane.path().recovery.runTimer(nowMicros, lane.fates());
      }
    }
  }

  /** Sends a packet if one is due on any path. */
  boolean sendNext(long nowMicros) {
    chooseTurn(nowMicros);
    for (int i = 0; i < all.size(); i++) {
      Lane lane = all.get(i);
      if (lane.path().usable
          ? lane.outgoing().sendNext(nowMicros)
          : sendAckElsewhere(lane, nowMicros)) {
        return true;
      }
    }
    return false;
  }

  long nextWakeMicros(long nowMicros) {
    chooseTurn(nowMicros);
    long wakeMicros = NEVER_MICROS;
    for (int i = 0; i < all.size(); i++) {
      PathState path = all.get(i).path();
      if (path.usable) {
        wakeMicros = Math.min(wakeMicros, all.get(i).outgoing().nextSendMicros(nowMicros));
        wakeMicros = Math.min(wakeMicros, path.recovery.timerMicros());
        if (paths.areSeveral()) {
          wakeMicros = Math.min(wakeMicros, path.doubt.timerMicros());
          wakeMicros = Math.min(wakeMicros, path.fading.lateMicros());
        }
      }
    }
    return wakeMicros;
  }

  /** When the peer will have been silent on every path for too long. */
  long timeoutMicros() {
    long timeoutMicros = pastTimeoutMicros;
    for (int i = 0; i < all.size(); i++) {
      timeoutMicros = Math.max(timeoutMicros, all.get(i).liveness().timeoutMicros());
    }
    return timeoutMicros;
  }

  long probeTimeoutMicros() {
    long micros = paths.lead().roundTrip.probeTimeoutMicros();
    for (int i = 0; i < all.size(); i++) {
      micros = Math.max(micros, all.get(i).path().roundTrip.probeTimeoutMicros());
    }
    return micros;
  }

  long slowestBitsPerSecond() {
    long bitsPerSecond = paths.lead().controller().drainBitsPerSecond();
    for (int i = 0; paths.areSeveral() && i < all.size(); i++) {
      PathState path = all.get(i).path();
      if (path.carrying) {
        bitsPerSecond = Math.min(bitsPerSecond, path.controller().drainBitsPerSecond());
      }
    }
    return bitsPerSecond;
  }

  void flushAcks(long nowMicros) {
    for (Lane lane : all) {
      if (lane.path().usable) {
        lane.outgoing().flushAck(nowMicros);
      }
    }
  }

  /** Whether something waits, and this path is the one to send it. */
  boolean isTurnOf(PathState path) {
    return paths.areSeveral() ? path == turn : hasWaiting();
  }

  boolean goesBeforeTwins(PathState path) {
    return isTurnOf(path) && turnIsUrgent;
  }

  long backlogBytes(PathState path) {
    long waitingBytes = streams.sender.readyBytes();
    return paths.areSeveral() ? paths.scheduler.backlogBytes(path, waitingBytes) : waitingBytes;
  }

  /** While a path is in doubt, audio and the like go by two. */
  void onBlocksSent(PathState path, SentPacket packet) {
    if (!paths.areSeveral()) {
      return;
    }
    long nowMicros = packet.sentMicros;
    boolean trainEnds =
        streams.sender.readyBytes() == 0 || path.nextSendMicros(nowMicros) > nowMicros;
    PathState paired = trainEnds ? paths.pathToPair(path, nowMicros) : null;
    if (paired != null) {
      outgoingOf(paired).ping();
    }
    PathState second = paths.scheduler.pathForTwin(path, nowMicros);
    if (second != null) {
      streams.sender.addTwins(packet.frames, true, outgoingOf(second).twins);
    }
  }

  private void review(long nowMicros) {
    paths.review(nowMicros);
    for (int i = 0; i < all.size(); i++) {
      Lane lane = all.get(i);
      PathState path = lane.path();
      lane.liveness().setAmongSeveral(path.backup && !path.carrying);
      if (path.doubt.isOverdue() && !path.carrying) {
        lane.fates().rescueInFlight();
      }
      coverLate(path, nowMicros);
    }
  }

  private void coverLate(PathState path, long nowMicros) {
    for (SentPacket late; (late = path.fading.takeLate(nowMicros)) != null; ) {
      PathState other =
          late.covered ? null : paths.scheduler.quickest(NEVER_MICROS, path, nowMicros);
      if (other != null) {
        streams.sender.addTwins(late.frames, false, outgoingOf(other).twins);
      }
    }
  }

  private void chooseTurn(long nowMicros) {
    if (!paths.areSeveral()) {
      return;
    }
    // Choosing drops what is hopeless, and a controller that never saw it wait would never rise.
    outgoingOf(paths.lead()).reportBacklog(nowMicros);
    OutboundBlock block = streams.sender.next(nowMicros);
    turnIsUrgent = block != null && block.isSmallAndUrgent();
    turn =
        block == null
            ? null
            : paths.scheduler.pathFor(block, streams.sender.readyBytes(), nowMicros);
    if (turn == null && owesControlFrames()) {
      turn = paths.scheduler.quickest(NEVER_MICROS, null, nowMicros);
    }
  }

  private boolean hasWaiting() {
    return streams.sender.readyBytes() > 0 || owesControlFrames();
  }

  private boolean owesControlFrames() {
    return streams.owesControlFrames() || !connectionFrames.isEmpty();
  }

  /** Only an abandoned path's ACK is sent so: a new path's waits until that is validated. */
  private boolean sendAckElsewhere(Lane lane, long nowMicros) {
    boolean due = lane.path().abandoned && lane.path().acks.isWaiting() && paths.lead().usable;
    if (due) {
      outgoingOf(paths.lead()).sendAckOf(lane.path(), nowMicros);
    }
    return due;
  }

  private Outgoing outgoingOf(PathState path) {
    return requireNonNull(find(path.id)).outgoing();
  }
}
