package dev.punctual.internal.media;

import dev.punctual.internal.media.Message.End;
import dev.punctual.media.FrameType;
import dev.punctual.media.MediaSession;
import dev.punctual.media.Playout;
import dev.punctual.media.TrackKind;
import dev.punctual.media.TrackSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The receiving half of a session: the peer's tracks, and frames that overtook their track. */
final class Subscriber {
  /** Open tracks, and ended ones that still wait for a frame. */
  private static final int MAX_KEPT_TRACKS = 4 * MediaSession.MAX_TRACKS;

  /** About what a track takes, with the longest names and configuration. */
  private static final int TRACK_BYTES = 6 << 10;

  private final Playout playout;
  private final Outbox outbox;
  private final LongSupplier clockMicros;
  private final Executor callbacks;
  private final Consumer<TrackReceiver> onTrack;
  private final FrameBudget mediaBudget = FrameBudget.forMedia();
  private final FrameBudget messageBudget = FrameBudget.forMessages();
  private final FrameBudget earlyMessageBudget = FrameBudget.forMessages();
  private final Map<Long, TrackReceiver> tracks = new LinkedHashMap<>();
  private final Map<Long, List<Arrival>> early = new HashMap<>();
  private long nextTrackId;

  Subscriber(
      Playout playout,
      Outbox outbox,
      LongSupplier clockMicros,
      Executor callbacks,
      Consumer<TrackReceiver> onTrack) {
    this.playout = playout;
    this.outbox = outbox;
    this.clockMicros = clockMicros;
    this.callbacks = callbacks;
    this.onTrack = onTrack;
  }

  void onAnnounce(@Nullable TrackSpec spec) throws BrokenPeer {
    long id = nextTrackId++;
    if (spec != null) {
      makeRoomForTrack();
      TrackReceiver track = newReceiver(id, spec);
      tracks.put(id, track);
      callbacks.execute(() -> onTrack.accept(track));
    }
    for (Arrival arrival : early.getOrDefault(id, List.of())) {
      earlyBudget(arrival).release(arrival.sizeBytes());
      onFrame(arrival);
    }
    early.remove(id);
  }

  private void makeRoomForTrack() throws BrokenPeer {
    if (tracks.size() >= MAX_KEPT_TRACKS) {
      for (TrackReceiver track : new ArrayList<>(tracks.values())) {
        if (track.isEnding() && track.spec.kind() != TrackKind.DATA) {
          tracks.remove(track.id);
          finish(track);
        }
      }
    }
    long open = tracks.values().stream().filter(track -> !track.isEnding()).count();
    if (open >= MediaSession.MAX_TRACKS || tracks.size() >= MAX_KEPT_TRACKS) {
      throw new BrokenPeer("more than " + MediaSession.MAX_TRACKS + " tracks are open");
    }
  }

  private TrackReceiver newReceiver(long id, TrackSpec spec) {
    return switch (spec.kind()) {
      case AUDIO ->
          new AudioReceiver(id, spec, newClock(spec), mediaBudget, outbox, playout.ordersAudio());
      case VIDEO -> new VideoReceiver(id, spec, newClock(spec), mediaBudget, outbox);
      case DATA -> new DataReceiver(id, spec, messageBudget);
    };
  }

  private PlayoutClock newClock(TrackSpec spec) {
    for (TrackReceiver other : tracks.values()) {
      if (other instanceof TimedReceiver timed && other.spec.source().equals(spec.source())) {
        return new PlayoutClock(playout, spec, timed.clock.source());
      }
    }
    return new PlayoutClock(playout, spec, new ArrayList<>());
  }

  void onFrame(Arrival arrival) throws BrokenPeer {
    long id = arrival.frame().trackId();
    TrackReceiver track = tracks.get(id);
    if (track != null) {
      if (track.spec.kind() != TrackKind.VIDEO && arrival.frame().type() != FrameType.KEY) {
        throw new BrokenPeer("a frame that needs another came on " + track.spec);
      }
      long expiresAtMicros = track.deadlines.expiresAtMicros(arrival);
      track.changed = true;
      track.onFrame(new ArrivedFrame(track.origin, arrival, expiresAtMicros, clockMicros));
    } else if (id >= nextTrackId) {
      holdEarly(arrival);
    }
  }

  private void holdEarly(Arrival arrival) throws BrokenPeer {
    if (arrival.expiresAtMicros() == AlarmClock.NEVER) {
      earlyMessageBudget.take(arrival.sizeBytes());
    } else if (!mediaBudget.tryTake(arrival.sizeBytes())) {
      return;
    }
    early.computeIfAbsent(arrival.frame().trackId(), id -> new ArrayList<>()).add(arrival);
  }

  private FrameBudget earlyBudget(Arrival arrival) {
    return arrival.expiresAtMicros() == AlarmClock.NEVER ? earlyMessageBudget : mediaBudget;
  }

  void onEnd(End end, long nowMicros) {
    TrackReceiver track = tracks.get(end.trackId());
    if (track != null && !track.isEnding()) {
      track.changed = true;
      track.onEnd(end.nextSequence(), nowMicros);
      // At once, so that a burst of short-lived tracks does not count against the limit.
      poll(nowMicros);
    }
  }

  void poll(long nowMicros) {
    for (Iterator<TrackReceiver> each = tracks.values().iterator(); each.hasNext(); ) {
      TrackReceiver track = each.next();
      if (!track.changed && nowMicros < track.pollAtMicros) {
        continue;
      }
      track.changed = false;
      track.poll(nowMicros, callbacks);
      track.pollAtMicros = track.wakeAtMicros();
      if (track.isDone(nowMicros)) {
        each.remove();
        finish(track);
      }
    }
  }

  long wakeAtMicros() {
    long wakeAtMicros = AlarmClock.NEVER;
    for (TrackReceiver track : tracks.values()) {
      wakeAtMicros =
          Math.min(wakeAtMicros, track.changed ? track.wakeAtMicros() : track.pollAtMicros);
    }
    return wakeAtMicros;
  }

  /** About how much memory the peer's tracks and frames take. */
  long heldBytes() {
    return (long) TRACK_BYTES * tracks.size()
        + mediaBudget.heldBytes()
        + messageBudget.heldBytes()
        + earlyMessageBudget.heldBytes();
  }

  /** Ends every track. */
  void stop() {
    tracks.values().forEach(this::finish);
    tracks.clear();
    early.clear();
  }

  private void finish(TrackReceiver track) {
    track.flush(callbacks);
    callbacks.execute(track::reportEnd);
  }
}
