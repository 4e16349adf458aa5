package dev.punctual.internal.admission;

import static dev.punctual.internal.packet.PacketProtection.LOCAL_ID_BYTES;
import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason.Kind;
import dev.punctual.ServerCounter;
import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.kwik.ServerHandshakes;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.CloseFrame;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.packet.Hmac;
import dev.punctual.internal.packet.LongHeader;
import dev.punctual.internal.runtime.MemoryBudget;
import dev.punctual.internal.runtime.ServerCounts;
import dev.punctual.internal.socket.FourTuple;
import java.net.SocketException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides on new clients, and gives each to the loop that has the fewest connections. Answering one
 * takes milliseconds, so their datagrams wait in a line of their own and get at most one turn in
 * each round of a loop: a crowd of them cannot hold up the calls.
 *
 * <p>One loop at a time decides, under this object's monitor. Their handshakes run side by side.
 */
public final class Admission {
  private static final int SHORTEST_FIRST_ID_BYTES = 8;

  /** A loop that lags by more is the last to get a client. */
  private static final long FAR_BEHIND_MICROS = 500_000;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Arrival(LongHeader header, byte[] datagram, FourTuple path, long micros) {}

  private static final Comparator<AdmittingLoop> BY_LOAD =
      Comparator.comparing(Admission::isFarBehind).thenComparingInt(AdmittingLoop::connections);

  private final Map<AdmittingLoop, Desk> desks = new LinkedHashMap<>();
  private final Function<byte[], @Nullable Admitted> routes;
  private final Places places;
  private final MemoryBudget memory;
  private final ServerCounts counts;
  private final ServerHandshakes answers;
  private final RetryTokens retryTokens;
  private final WaitingLine<Arrival> waiting = new WaitingLine<>();

  /** Serves loops that have yet to start. {@code routes} finds a connection by any of its IDs. */
  public Admission(
      List<? extends AdmittingLoop> loops,
      Function<byte[], @Nullable Admitted> routes,
      ServerHandshakes answers,
      Limits limits,
      MemoryBudget memory,
      ServerCounts counts) {
    this.routes = routes;
    this.answers = answers;
    this.memory = memory;
    this.counts = counts;
    places = new Places(limits, counts);
    retryTokens = new RetryTokens(loops.get(0).randomBytes(Hmac.TAG_BYTES));
    loops.forEach(loop -> desks.put(loop, new Desk(loop)));
  }

  /** Lines up a datagram that may start a handshake. A client repeats one that does not fit. */
  public void enqueue(
      LongHeader header, byte[] datagram, int sizeBytes, FourTuple path, long micros) {
    boolean first =
        header.type() == LongHeader.Type.INITIAL || header.type() == LongHeader.Type.OTHER_VERSION;
    if (!first || sizeBytes < LongHeader.MIN_FULL_DATAGRAM_BYTES) {
      return;
    }
    Source source = Source.of(path.remote().getAddress());
    synchronized (this) {
      if (waiting.hasRoom(source, sizeBytes)) {
        waiting.add(
            source,
            new Arrival(header, Arrays.copyOf(datagram, sizeBytes), path, micros),
            sizeBytes);
      }
      callNextDesk();
    }
  }

  /** Decides on the first in line if it is this desk's, and returns the costly rest of the work. */
  private synchronized Runnable takeNext(Desk desk) {
    try {
      return desk.equals(nextDesk()) ? answer(requireNonNull(waiting.poll()), desk.loop) : () -> {};
    } finally {
      callNextDesk();
    }
  }

  private void callNextDesk() {
    Desk next = nextDesk();
    if (next != null) {
      next.call();
    }
  }

  /** Where the first in line belongs; null if nobody waits. */
  private @Nullable Desk nextDesk() {
    Arrival first = waiting.peek();
    if (first == null) {
      return null;
    }
    Admitted known = routes.apply(first.header().destinationId());
    return desks.get(known != null ? known.home() : Collections.min(desks.keySet(), BY_LOAD));
  }

  private static boolean isFarBehind(AdmittingLoop loop) {
    return loop.loop().load().lagMicros() > FAR_BEHIND_MICROS;
  }

  private Runnable answer(Arrival arrival, AdmittingLoop loop) {
    LongHeader header = arrival.header();
    Admitted connection = routes.apply(header.destinationId());
    if (header.type() == LongHeader.Type.OTHER_VERSION) {
      loop.send(ServerHandshakes.versionNegotiation(header), arrival.path());
    } else if (connection != null && loop.equals(connection.home())) {
      return () -> deliver(arrival, connection);
    } else if (connection == null && header.destinationId().length >= SHORTEST_FIRST_ID_BYTES) {
      return decide(arrival, loop);
    }
    return () -> {};
  }

  private Runnable decide(Arrival arrival, AdmittingLoop loop) {
    LongHeader initial = arrival.header();
    long nowMicros = Clock.nowMicros();
    // A token that is not ours may be another server's NEW_TOKEN, so it counts as none.
    byte[] idBeforeRetry = retryTokens.redeem(initial, arrival.path().remote(), nowMicros);
    if (!memory.admitsConnection()) {
      return refuse(arrival, loop, ServerCounter.REFUSED_FOR_MEMORY, "it is out of memory");
    }
    Source source = Source.of(arrival.path().remote().getAddress());
    return switch (places.decide(source, idBeforeRetry != null, nowMicros)) {
      case ACCEPT -> accept(arrival, loop, source, idBeforeRetry);
      case RETRY -> askForProof(arrival, loop, nowMicros);
      case DEFER -> () -> counts.add(ServerCounter.HANDSHAKES_DEFERRED, 1);
      case SERVER_FULL ->
          refuse(
              arrival,
              loop,
              ServerCounter.REFUSED_SERVER_FULL,
              "it is at its limit of connections");
      case ADDRESS_FULL ->
          refuse(
              arrival,
              loop,
              ServerCounter.REFUSED_ADDRESS_FULL,
              "it is at its limit of connections from this address");
    };
  }

  private Runnable askForProof(Arrival arrival, AdmittingLoop loop, long nowMicros) {
    LongHeader initial = arrival.header();
    byte[] retryId = loop.randomBytes(LOCAL_ID_BYTES);
    byte[] token =
        retryTokens.issue(initial.destinationId(), retryId, arrival.path().remote(), nowMicros);
    counts.add(ServerCounter.RETRIES_SENT, 1);
    return () -> loop.send(ServerHandshakes.retry(initial, retryId, token), arrival.path());
  }

  private Runnable refuse(Arrival arrival, AdmittingLoop loop, ServerCounter cause, String why) {
    counts.add(cause, 1);
    CloseFrame frame = new CloseFrame(false, CloseFrame.CONNECTION_REFUSED, why);
    return () -> loop.send(ServerHandshakes.refusal(arrival.header(), frame), arrival.path());
  }

  private Runnable accept(
      Arrival arrival, AdmittingLoop loop, Source source, byte @Nullable [] idBeforeRetry) {
    ServerHandshake handshake;
    try {
      handshake =
          answers.accept(arrival.header(), arrival.path().remote(), idBeforeRetry, loop::steer);
    } catch (SocketException outOfDescriptors) {
      return refuse(arrival, loop, ServerCounter.REFUSED_SERVER_FULL, "it is out of resources");
    }
    Places.Place place = places.take(source, Clock.nowMicros());
    Admitted connection =
        loop.start(handshake, arrival.header().destinationId(), arrival.path(), place);
    place.evictWith(
        () -> loop.loop().execute(() -> connection.refuse("it is at its limit of handshakes")));
    return () -> {
      deliver(arrival, connection);
      if (!handshake.hasHeardPeer()) {
        connection.abandon(new Ending(Kind.HANDSHAKE_FAILED, "the first packet was not QUIC"));
      }
    };
  }

  private static void deliver(Arrival arrival, Admitted connection) {
    byte[] datagram = arrival.datagram();
    connection.onDatagram(datagram, datagram.length, arrival.path(), arrival.micros());
  }

  /** One loop's turns at the line. */
  private final class Desk {
    final AdmittingLoop loop;
    private final HandshakePace pace = new HandshakePace();
    private final AtomicBoolean called = new AtomicBoolean();
    private final Timer turn;

    Desk(AdmittingLoop loop) {
      this.loop = loop;
      turn = loop.loop().newTimer(this::takeTurn);
    }

    /** Any thread may call this. */
    void call() {
      if (!called.getAndSet(true)) {
        loop.loop().execute(turn::runSoon);
      }
    }

    private void takeTurn() {
      long startMicros = Clock.nowMicros();
      if (!pace.allowsTurn(startMicros)) {
        turn.runSoon();
      } else if (!loop.isStopped()) {
        called.set(false);
        takeNext(this).run();
        pace.onTurn(startMicros, Clock.nowMicros());
      }
    }
  }
}
