package dev.punctual.rooms.internal.client;

import static java.util.Objects.requireNonNull;

import dev.punctual.NetworkEstimate;
import dev.punctual.media.EncoderListener;
import dev.punctual.media.TrackSpec;
import dev.punctual.media.TrackStats;
import dev.punctual.rooms.LocalTrack;
import dev.punctual.rooms.Participant;
import dev.punctual.rooms.Reliability;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.RoomException;
import dev.punctual.rooms.RoomException.Kind;
import dev.punctual.rooms.RoomListener;
import dev.punctual.rooms.RoomStats;
import dev.punctual.rooms.internal.protocol.Description;
import dev.punctual.rooms.internal.protocol.JoinLines;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import dev.punctual.rooms.internal.protocol.Signal;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The {@link Room} that applications hold, and its life from one connection to the next. */
public final class RoomClient implements Room {
  /** How long the others have to come back to a relay that had forgotten them all. */
  private static final long RETURN_MICROS = 15_000_000;

  /** How long a first join outwaits a dead relay's hold on its room. */
  private static final long REDIRECTED_JOIN_MICROS = 10_000_000;

  /** Less than a relay waits for a request to join. */
  private static final long PREPARED_KEPT_MICROS = 8_000_000;

  private static final Duration LONGEST_PATIENCE = Duration.ofDays(365);

  private record Stats(
      Optional<NetworkEstimate> network, TrackStats sent, TrackStats received, int reconnections)
      implements RoomStats {}

  final RoomSettings settings;
  final RoomListener listener;
  final Dialer dialer;
  final RoomGuard guard;
  final Member self;
  final Roster roster;
  final Publications publications;
  final Itinerary itinerary;
  private final Messenger messenger;
  private final long startedAtMicros;
  private final Retries retries;
  private final byte[] key = new byte[Signal.Hello.KEY_BYTES];
  private final CountDownLatch settled = new CountDownLatch(1);
  private final CountDownLatch closed = new CountDownLatch(1);
  private JoinLines lines;
  private @Nullable Visit visit;

  /** A connection to the relay that the room is about to move to. */
  private @Nullable Visit prepared;

  /** The end of the patience while reconnecting, and of the wait for the others once joined. */
  private @Nullable Future<?> deadline;

  private @Nullable Future<?> nextAttempt;
  private Runnable whenRosterKnown = () -> {};
  private int rosterLeft;
  private int reconnections;
  private volatile @Nullable RoomException lastFailure;
  private volatile State state = State.JOINING;

  private RoomClient(RoomSettings settings, RoomListener listener, Dialer dialer) {
    this.settings = settings;
    this.listener = listener;
    this.dialer = dialer;
    lines = settings.lines();
    guard = new RoomGuard(dialer.clock());
    self = new Member(guard, Signal.EVERYONE, lines.name());
    self.metadata = settings.metadata();
    retries = new Retries(dialer.random());
    itinerary = new Itinerary(dialer.firstRelay(), dialer.random());
    startedAtMicros = guard.nowMicros();
    dialer.random().nextBytes(key);
    roster = new Roster(this);
    publications = new Publications(this);
    messenger = new Messenger(this);
  }

  /** Starts to join. */
  public static RoomClient start(RoomSettings settings, RoomListener listener, Dialer dialer) {
    RoomClient room = new RoomClient(settings, listener, dialer);
    room.guard.run(room::connect);
    return room;
  }

  /** Waits until those who are present are known. */
  public void awaitJoined() throws RoomException {
    try {
      settled.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      close();
      throw new RoomException(Kind.UNREACHABLE, "interrupted while joining " + name());
    }
    RoomException failure = lastFailure;
    if (state == State.CLOSED && failure != null) {
      throw new RoomException(failure.kind(), String.valueOf(failure.getMessage()));
    }
  }

  /** The connection, while it is in the room. */
  @Nullable Visit joined() {
    return state == State.JOINED ? visit : null;
  }

  /** Tells the relay, if there is one. A new connection starts by telling it all again. */
  void signal(Signal signal) {
    Visit current = joined();
    if (current != null) {
      current.send(signal);
    }
  }

  private void connect() {
    if (visit == null && state != State.CLOSED) {
      RoomGuard.cancel(nextAttempt);
      if (prepared != null && prepared.address.equals(itinerary.current())) {
        visit = prepared;
        prepared = null;
      } else {
        visit = new Visit(this, itinerary.current());
      }
      visit.start();
    }
  }

  private void prepare(RelayAddress next) {
    dropPrepared(prepared);
    Visit early = new Visit(this, next);
    prepared = early;
    Future<?> unused = guard.after(PREPARED_KEPT_MICROS, () -> dropPrepared(early));
  }

  private void dropPrepared(@Nullable Visit unwanted) {
    if (unwanted != null && unwanted.equals(prepared)) {
      prepared = null;
      dialer.inBackground(unwanted.end());
    }
  }

  JoinLines joinLines() {
    return lines;
  }

  Signal.Hello hello() {
    String former = state == State.JOINING ? "" : self.identity;
    return new Signal.Hello(Signal.VERSION, key, former, publications.describeAnew());
  }

  void onWelcome(Visit welcomed, Signal.Welcome welcome) {
    boolean first = state == State.JOINING;
    state = State.JOINED;
    lastFailure = null;
    reconnections += first ? 0 : 1;
    self.id = welcome.id();
    self.identity = welcome.identity();
    self.canPublish = welcome.canPublish();
    itinerary.onJoined();
    retries.onJoined(guard.nowMicros());
    guard.callBack(first ? () -> listener.onJoined(this) : listener::onReconnected);
    publications.onConnectionChanged();

    RoomGuard.cancel(deadline);
    Runnable giveUpOnOthers =
        () -> {
          if (welcomed.equals(joined())) {
            roster.removeUnconfirmed();
            settled.countDown();
          }
        };
    deadline = guard.after(RETURN_MICROS, giveUpOnOthers);
    whenRosterKnown = welcome.resumed() ? giveUpOnOthers : settled::countDown;
    rosterLeft = welcome.present();
    if (rosterLeft == 0) {
      whenRosterKnown.run();
    }
  }

  void onSignal(Signal signal) {
    if (signal instanceof Signal.Data data) {
      messenger.onData(data);
    } else if (signal instanceof Signal.Present present) {
      roster.onPresent(present);
      if (rosterLeft > 0 && --rosterLeft == 0) {
        whenRosterKnown.run();
      }
    } else if (signal instanceof Signal.Left left) {
      roster.onLeft(left.id());
    } else if (signal instanceof Signal.Speakers speakers) {
      roster.onSpeakers(speakers.ids());
    } else if (signal instanceof Signal.Withheld withheld) {
      roster.onWithheld(withheld);
    } else if (signal instanceof Signal.Demand demand) {
      publications.onDemand(demand);
    } else if (signal instanceof Signal.Token renewed) {
      lines = new JoinLines(lines.room(), lines.name(), renewed.token());
    } else if (signal instanceof Signal.Relays relays) {
      itinerary.setFleet(relays.addresses());
    } else if (signal instanceof Signal.Prepare move) {
      prepare(move.to());
    }
  }

  void onRedirect(RelayAddress target) {
    if (itinerary.follow(target)) {
      dropConnection(new RoomException(Kind.UNREACHABLE, "the room moved to " + target));
      connect();
    } else {
      tryAgain(new RoomException(Kind.UNREACHABLE, "the relays disagree on where the room is"));
    }
  }

  /** A connection ended, or could not be made. */
  void onLost(Visit lost, RoomException cause) {
    if (lost.equals(visit)) {
      tryAgain(cause);
    } else {
      dropPrepared(lost);
      signal(new Signal.Ready());
    }
  }

  private void tryAgain(RoomException cause) {
    lastFailure = cause;
    if (isFinal(cause.kind())) {
      finish(cause);
      return;
    }
    dropConnection(cause);
    if (itinerary.advance()) {
      connect();
    } else {
      itinerary.startWithOthers();
      nextAttempt = guard.after(retries.nextPauseMicros(guard.nowMicros()), this::connect);
    }
  }

  private boolean isFinal(Kind failure) {
    if (state == State.JOINING) {
      return failure != Kind.UNREACHABLE
          || !itinerary.isRedirected()
          || guard.nowMicros() - startedAtMicros >= REDIRECTED_JOIN_MICROS;
    }
    // One untrusted relay among several says nothing of the one that has the room.
    boolean anotherMayDo = state == State.RECONNECTING && itinerary.hasChoice();
    return settings.patience().isZero()
        || failure == Kind.REFUSED
        || (failure != Kind.UNREACHABLE && !anotherMayDo);
  }

  private void dropConnection(RoomException cause) {
    dialer.inBackground(endVisit());
    if (state == State.JOINED) {
      state = State.RECONNECTING;
      settled.countDown();
      guard.callBack(() -> listener.onReconnecting(cause));
      publications.onConnectionChanged();
      roster.onDisconnected();
      RoomGuard.cancel(deadline);
      int round = reconnections;
      deadline = guard.after(patienceMicros(), () -> onPatienceOver(round, cause));
    }
  }

  private long patienceMicros() {
    Duration patience = settings.patience();
    boolean forever = patience.isZero() || patience.compareTo(LONGEST_PATIENCE) > 0;
    // With no patience the one attempt that the application asked for decides.
    return (forever ? LONGEST_PATIENCE : patience).toMillis() * 1000;
  }

  private void onPatienceOver(int round, RoomException cause) {
    if (state == State.RECONNECTING && reconnections == round) {
      RoomException latest = lastFailure == null ? cause : lastFailure;
      finish(new RoomException(Kind.UNREACHABLE, "could not reconnect: " + latest.getMessage()));
    }
  }

  private Runnable endVisit() {
    Visit ending = visit;
    visit = null;
    return ending == null ? () -> {} : ending.end();
  }

  private void finish(@Nullable RoomException failure) {
    if (state == State.CLOSED) {
      return;
    }
    if (failure == null && visit != null) {
      visit.send(new Signal.Leave());
    }
    lastFailure = failure;
    state = State.CLOSED;
    RoomGuard.cancel(deadline);
    RoomGuard.cancel(nextAttempt);
    dropPrepared(prepared);
    Runnable hangUp = endVisit();
    publications.onConnectionChanged();
    roster.onDisconnected();
    roster.removeUnconfirmed();
    if (failure != null) {
      guard.callBack(() -> listener.onFailed(failure));
    }
    settled.countDown();
    dialer.inBackground(
        () -> {
          hangUp.run();
          dialer.close();
          guard.onEvent(
              () -> {
                guard.callBack(listener::onClosed);
                guard.callBack(closed::countDown);
              });
        });
  }

  @Override
  public void close() {
    guard.run(() -> finish(null));
    if (!guard.isInCallback()) {
      dialer.await(closed);
    }
  }

  @Override
  public void reconnect() {
    guard.run(
        () -> {
          if (state != State.CLOSED) {
            dropConnection(new RoomException(Kind.UNREACHABLE, "a new connection was asked for"));
            itinerary.startWithFormer();
            connect();
          }
        });
  }

  @Override
  public LocalTrack publish(TrackSpec spec, EncoderListener encoder) {
    requireNonNull(encoder, "encoder");
    return guard.call(() -> publications.publish(spec, encoder));
  }

  @Override
  public void setMetadata(String metadata) {
    Description.checkMetadata(metadata);
    guard.run(
        () -> {
          self.metadata = metadata;
          publications.onChanged();
        });
  }

  @Override
  public boolean send(byte[] message, Reliability reliability) {
    requireNonNull(reliability, "reliability");
    return guard.call(() -> messenger.send(Signal.EVERYONE, message, reliability));
  }

  @Override
  public boolean sendTo(Participant recipient, byte[] message, Reliability reliability) {
    requireNonNull(recipient, "recipient");
    requireNonNull(reliability, "reliability");
    return guard.call(
        () ->
            recipient instanceof Member member
                && member.confirmed
                && member.equals(roster.find(member.id))
                && messenger.send(member.id, message, reliability));
  }

  @Override
  public RoomStats stats() {
    return guard.call(
        () ->
            new Stats(
                Optional.ofNullable(joined()).flatMap(open -> open.link.session().estimate()),
                publications.sent(),
                roster.received(),
                reconnections));
  }

  @Override
  public String name() {
    return settings.lines().room();
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public Participant self() {
    return self;
  }

  @Override
  public List<Participant> participants() {
    return guard.call(roster::members);
  }

  @Override
  public List<Participant> activeSpeakers() {
    return guard.call(roster::speakers);
  }

  @Override
  public String toString() {
    return self + " in " + name();
  }
}
