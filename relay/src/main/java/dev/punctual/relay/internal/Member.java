package dev.punctual.relay.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.media.EncoderListener;
import dev.punctual.media.OutgoingTrack;
import dev.punctual.media.TrackSpec;
import dev.punctual.relay.Grant;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.RoomLink;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** A participant's seat in a room, which outlasts a lost connection for a while. */
final class Member {
  private static final long RENEW_EVERY_MICROS = 240_000_000;

  final RelayRoom room;
  final long id;
  final String identity;
  final Grant grant;
  final byte @Nullable [] key;
  final Feeds feeds;
  Description description = new Description("", false, List.of());

  /** The tracks that are open toward it. */
  int outlets;

  /** True if it has been denied a track because it has too many. */
  boolean crowded;

  /** When it last spoke, or began to share a second video. */
  long prominentAtMicros = -1;

  /** True while it connects to the relay that its room is about to move to. */
  boolean preparing;

  private @Nullable RoomLink link;

  /** Its token's renewal while it is connected, and the end of its seat while it is not. */
  private @Nullable Future<?> alarm;

  private boolean lagging;

  /** A member with no key is a plain one. */
  Member(RelayRoom room, long id, String identity, Grant grant, byte @Nullable [] key) {
    this.room = room;
    this.id = id;
    this.identity = identity;
    this.grant = grant;
    this.key = key;
    feeds = key == null ? new PlainFeeds(this) : new DescribedFeeds(this);
  }

  /** True for a caller of the first release, which speaks no signals. */
  boolean isPlain() {
    return key == null;
  }

  boolean canPublish() {
    return grant.canPublish();
  }

  @Nullable RoomLink link() {
    return link;
  }

  boolean isOn(RoomLink other) {
    return other.equals(link);
  }

  void setLink(@Nullable RoomLink next) {
    RelayCore.cancel(alarm);
    link = next;
    preparing = false;
    lagging = false;
    if (next != null && !isPlain()) {
      renewToken(next);
    }
  }

  /** Runs a task under the room's lock, unless the member's connection changes first. */
  void after(long delayMicros, Runnable task) {
    RoomLink then = link;
    alarm =
        room.relay.after(
            delayMicros,
            () -> {
              synchronized (room) {
                if (then == null ? link == null : isOn(then)) {
                  task.run();
                }
              }
            });
  }

  private void renewToken(RoomLink on) {
    RelayCore.tryOn(room.relay.scheduling.authorizing(), () -> sendNewToken(on));
    after(RENEW_EVERY_MICROS, () -> renewToken(on));
  }

  private void sendNewToken(RoomLink on) {
    Optional<String> token;
    try {
      token = room.relay.settings.authorizer().renew(room.name, grant).map(JoinLines::checkToken);
    } catch (RuntimeException e) {
      RelayCore.LOG.warn("A relay's authorizer could not renew a token", e);
      return;
    }
    synchronized (room) {
      if (token.isPresent() && isOn(on)) {
        send(new Signal.Token(token.get()));
      }
    }
  }

  Signal.Present presence() {
    return new Signal.Present(id, identity, canPublish(), description);
  }

  void send(Signal signal) {
    if (!isPlain()) {
      send(SignalWire.encode(signal), true);
    }
  }

  void send(byte[] signal, boolean reliable) {
    if (link == null || isPlain() || lagging) {
      return;
    }
    if (!reliable) {
      link.sendLossy(signal);
    } else if (!link.send(signal)) {
      // It cannot go on with a signal missing. A new connection starts from the room as it is then.
      lagging = true;
      room.relay.hangUp(link);
    }
  }

  /** Opens a track toward it. It must be connected. */
  OutgoingTrack open(TrackSpec spec, EncoderListener encoder) {
    return requireNonNull(link).session().publish(spec, encoder);
  }
}
