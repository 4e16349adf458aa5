package dev.punctual.relay.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.media.TrackSpec;
import dev.punctual.rooms.internal.protocol.RoomLink;
import dev.punctual.rooms.internal.protocol.Signal;
import dev.punctual.rooms.internal.protocol.SignalWire;
import dev.punctual.rooms.internal.protocol.TrackNames;
import dev.punctual.rooms.internal.protocol.Wish;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * One room: tells its members of each other, and keeps its feeds flowing to those who want them.
 */
final class RelayRoom {
  /** How long a seat is kept for a member whose connection is lost. */
  private static final long SEAT_KEPT_MICROS = 15_000_000;

  /** Steering goes by the clock, since a video may send no frame for minutes. */
  private static final long STEER_EVERY_MICROS = 200_000;

  private static final long STEER_AT_MOST_EVERY_MICROS = 20_000;

  final RelayCore relay;
  final String name;
  final Seats seats = new Seats(this);
  final Stage stage = new Stage(this);
  final Set<Feed> feeds = new LinkedHashSet<>();
  private @Nullable Future<?> alarm;
  private long steeredAtMicros;
  private long steerAtMicros = Long.MAX_VALUE;

  RelayRoom(RelayCore relay, String name) {
    this.relay = relay;
    this.name = name;
  }

  /** Gives a member its connection, and tells it and the others where things stand. */
  void seat(Member member, Admission admission, boolean resumed) {
    RoomLink former = detach(member);
    if (former != null) {
      relay.hangUp(former);
    }
    if (!resumed) {
      relay.report(listener -> listener.onJoined(name, member.identity));
    }
    RoomLink link = admission.link();
    member.setLink(link);
    Signal.Hello hello = admission.hello();
    if (hello == null) {
      link.session()
          .publish(TrackSpec.data(TrackNames.ANSWER))
          .send(member.identity.getBytes(UTF_8), 0);
      feeds.forEach(feed -> feed.offerToPlain(member));
      announce(member);
    } else {
      link.openSignals(TrackNames.ANSWER);
      welcome(member, resumed);
      member.feeds.describe(hello.description());
    }
    steerSoon();
  }

  private void welcome(Member member, boolean resumed) {
    List<Member> others = new ArrayList<>(seats.peersOf(member));
    others.remove(member);
    member.send(
        new Signal.Welcome(
            Signal.VERSION,
            member.id,
            member.identity,
            member.canPublish(),
            resumed,
            others.size()));
    others.forEach(other -> member.send(other.presence()));
    member.send(stage.speakers());
    Placement fleet = relay.placement;
    if (fleet != null) {
      member.send(fleet.neighbours());
    }
  }

  /** Tells the others of a member's description. */
  void announce(Member member) {
    tell(seats.peersOf(member), member, member.presence(), true);
  }

  void tell(Collection<Member> members, @Nullable Member except, Signal signal, boolean reliable) {
    byte[] message = SignalWire.encode(signal);
    for (Member member : members) {
      if (!member.equals(except)) {
        member.send(message, reliable);
      }
    }
  }

  void onSignal(Member from, Signal signal, boolean reliable) {
    if (signal instanceof Signal.Data data) {
      pass(from, data, reliable);
    } else if (signal instanceof Signal.Level level) {
      if (from.feeds.find(level.trackId()) instanceof AudioFeed audio) {
        audio.setLevel(level.level());
      }
    } else if (signal instanceof Signal.Describe describe) {
      from.feeds.describe(describe.description());
    } else if (signal instanceof Signal.Subscribe subscribe) {
      subscribe.wishes().forEach(wish -> onWish(from, wish));
    } else if (signal instanceof Signal.Ready) {
      from.preparing = false;
    } else if (signal instanceof Signal.Leave) {
      RoomLink link = unseat(from, "left");
      if (link != null) {
        relay.hangUp(link);
      }
      relay.forgetIfEmpty(this);
    }
  }

  private void pass(Member from, Signal.Data data, boolean reliable) {
    if (from.canPublish()) {
      Member recipient = seats.find(data.peerId());
      Collection<Member> to =
          data.peerId() == Signal.EVERYONE
              ? seats.all()
              : recipient == null ? List.of() : List.of(recipient);
      tell(to, from, new Signal.Data(from.id, data.payload()), reliable);
    }
  }

  private void onWish(Member viewer, Wish wish) {
    Member owner = seats.find(wish.participantId());
    Feed feed = owner == null || owner.equals(viewer) ? null : owner.feeds.find(wish.trackId());
    if (feed != null && !(feed instanceof DataFeed)) {
      feed.setWish(viewer, wish);
    }
  }

  void add(Feed feed) {
    feeds.add(feed);
    seats.all().forEach(feed::offerToPlain);
  }

  void remove(Feed feed) {
    feeds.remove(feed);
    feed.close();
  }

  void onConnectionLost(Member member, String reason) {
    Runnable giveUp =
        () -> {
          unseat(member, reason);
          relay.forgetIfEmpty(this);
        };
    if (member.isPlain()) {
      giveUp.run();
    } else {
      detach(member);
      member.after(SEAT_KEPT_MICROS, giveUp);
    }
  }

  /** Puts a member out for good, and ends the room if it was the last. */
  void expel(Member member, String reason) {
    turnAway(member, reason);
    relay.forgetIfEmpty(this);
  }

  void turnAway(Member member, String reason) {
    relay.rememberRemoval(member.id, reason);
    RoomLink link = unseat(member, reason);
    if (link != null) {
      link.session().refuse(reason);
    }
  }

  /** Ends a member's seat, and returns its connection if it has one. */
  @Nullable RoomLink unseat(Member member, String reason) {
    if (!seats.remove(member)) {
      return null;
    }
    RoomLink link = detach(member);
    tell(seats.peersOf(member), member, new Signal.Left(member.id), true);
    if (!member.feeds.all().isEmpty()) {
      member.feeds.all().forEach(this::remove);
      stage.arrange();
    }
    relay.report(listener -> listener.onLeft(name, member.identity, RelayCore.printable(reason)));
    return link;
  }

  /** Stops all that flows from and to a member's connection, and returns that. */
  private @Nullable RoomLink detach(Member member) {
    RoomLink link = member.link();
    member.setLink(null);
    if (link != null) {
      member.feeds.disconnect();
      feeds.forEach(feed -> feed.forget(member));
    }
    return link;
  }

  void prepareMove(Signal.Prepare prepare) {
    seats.all().forEach(member -> member.preparing = member.link() != null && !member.isPlain());
    tell(seats.all(), null, prepare, true);
  }

  /** Lets everyone go before any has left, so that they expect each other on the next relay. */
  void close(Signal.@Nullable Redirect redirect, String reason) {
    List<Member> members = new ArrayList<>(seats.all());
    for (Member member : members) {
      RoomLink link = member.link();
      member.setLink(null);
      if (link != null && redirect != null && !member.isPlain()) {
        relay.dismiss(link, redirect);
      } else if (link != null) {
        relay.hangUp(link);
      }
    }
    members.forEach(member -> unseat(member, reason));
    relay.forgetIfEmpty(this);
  }

  void stop() {
    RelayCore.cancel(alarm);
    steerAtMicros = Long.MAX_VALUE;
  }

  void steerSoon() {
    steerAt(steeredAtMicros + STEER_AT_MOST_EVERY_MICROS);
  }

  private void steerAt(long atMicros) {
    if (atMicros < steerAtMicros && !seats.all().isEmpty()) {
      RelayCore.cancel(alarm);
      steerAtMicros = atMicros;
      alarm = relay.scheduling.clock().schedule(this::steer, atMicros);
    }
  }

  private synchronized void steer() {
    stop();
    steeredAtMicros = relay.nowMicros();
    steerAt(steeredAtMicros + STEER_EVERY_MICROS);
    relay.load.review(steeredAtMicros);
    for (Member member : seats.all()) {
      if (member.crowded && member.outlets < Feed.MAX_OUTLETS) {
        member.crowded = false;
        feeds.forEach(feed -> feed.reconcile(member));
      }
    }
    for (Feed feed : feeds) {
      feed.steer(steeredAtMicros);
    }
    stage.tellSpeakers(steeredAtMicros);
  }
}
