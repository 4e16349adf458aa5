package dev.punctual.internal.admission;

import static dev.punctual.internal.packet.PacketProtection.LOCAL_ID_BYTES;

import dev.punctual.CloseReason.Kind;
import dev.punctual.ServerCounter;
import dev.punctual.internal.kwik.ServerHandshake;
import dev.punctual.internal.kwik.ServerHandshakes;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.EventLoop;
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
import org.jspecify.annotations.Nullable;

/**
 * Decides on new clients. Answering one takes milliseconds, so their datagrams wait in a line of
 * their own and get at most one turn in each round of the loop: a crowd of them cannot hold up the
 * calls.
 */
public final class Admission {
  private static final int SHORTEST_FIRST_ID_BYTES = 8;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Arrival(LongHeader header, byte[] datagram, FourTuple path, long micros) {}

  private final AdmittingServer server;
  private final Places places;
  private final MemoryBudget memory;
  private final ServerCounts counts;
  private final ServerHandshakes answers;
  private final RetryTokens retryTokens;
  private final WaitingLine<Arrival> waiting = new WaitingLine<>();
  private final HandshakePace pace = new HandshakePace();
  private final Timer turn;

  public Admission(
      AdmittingServer server,
      EventLoop loop,
      ServerHandshakes answers,
      Limits limits,
      MemoryBudget memory,
      ServerCounts counts) {
    this.server = server;
    this.answers = answers;
    this.memory = memory;
    this.counts = counts;
    places = new Places(limits, counts);
    retryTokens = new RetryTokens(server.randomBytes(Hmac.TAG_BYTES));
    turn = loop.newTimer(this::takeTurn);
  }

  /** Lines up a datagram that may start a handshake. A client repeats one that does not fit. */
  public void enqueue(
      LongHeader header, byte[] datagram, int sizeBytes, FourTuple path, long micros) {
    boolean first =
        header.type() == LongHeader.Type.INITIAL || header.type() == LongHeader.Type.OTHER_VERSION;
    Source source = Source.of(path.remote().getAddress());
    if (first
        && sizeBytes >= LongHeader.MIN_FULL_DATAGRAM_BYTES
        && waiting.hasRoom(source, sizeBytes)) {
      waiting.add(
          source, new Arrival(header, Arrays.copyOf(datagram, sizeBytes), path, micros), sizeBytes);
      turn.runSoon();
    }
  }

  private void takeTurn() {
    long startMicros = Clock.nowMicros();
    if (!pace.allowsTurn(startMicros)) {
      turn.runSoon();
      return;
    }
    Arrival arrival = waiting.poll();
    if (arrival != null && !server.isStopped()) {
      turn.runSoon();
      answer(arrival);
      pace.onTurn(startMicros, Clock.nowMicros());
    }
  }

  private void answer(Arrival arrival) {
    LongHeader header = arrival.header();
    Admitted connection = server.find(header.destinationId());
    if (header.type() == LongHeader.Type.OTHER_VERSION) {
      server.send(ServerHandshakes.versionNegotiation(header), arrival.path());
    } else if (connection != null) {
      deliver(arrival, connection);
    } else if (header.destinationId().length >= SHORTEST_FIRST_ID_BYTES) {
      decide(arrival);
    }
  }

  private void decide(Arrival arrival) {
    LongHeader initial = arrival.header();
    long nowMicros = Clock.nowMicros();
    // A token that is not ours may be another server's NEW_TOKEN, so it counts as none.
    byte[] idBeforeRetry = retryTokens.redeem(initial, arrival.path().remote(), nowMicros);
    if (!memory.admitsConnection()) {
      refuse(arrival, ServerCounter.REFUSED_FOR_MEMORY, "it is out of memory");
      return;
    }
    Source source = Source.of(arrival.path().remote().getAddress());
    switch (places.decide(source, idBeforeRetry != null, nowMicros)) {
      case ACCEPT -> accept(arrival, source, idBeforeRetry);
      case RETRY -> askForProof(arrival, nowMicros);
      case DEFER -> counts.add(ServerCounter.HANDSHAKES_DEFERRED, 1);
      case SERVER_FULL ->
          refuse(arrival, ServerCounter.REFUSED_SERVER_FULL, "it is at its limit of connections");
      case ADDRESS_FULL ->
          refuse(
              arrival,
              ServerCounter.REFUSED_ADDRESS_FULL,
              "it is at its limit of connections from this address");
    }
  }

  private void askForProof(Arrival arrival, long nowMicros) {
    LongHeader initial = arrival.header();
    byte[] retryId = server.randomBytes(LOCAL_ID_BYTES);
    byte[] token =
        retryTokens.issue(initial.destinationId(), retryId, arrival.path().remote(), nowMicros);
    counts.add(ServerCounter.RETRIES_SENT, 1);
    server.send(ServerHandshakes.retry(initial, retryId, token), arrival.path());
  }

  private void refuse(Arrival arrival, ServerCounter cause, String why) {
    counts.add(cause, 1);
    CloseFrame frame = new CloseFrame(false, CloseFrame.CONNECTION_REFUSED, why);
    server.send(ServerHandshakes.refusal(arrival.header(), frame), arrival.path());
  }

  private void accept(Arrival arrival, Source source, byte @Nullable [] idBeforeRetry) {
    ServerHandshake handshake;
    try {
      handshake = answers.accept(arrival.header(), arrival.path().remote(), idBeforeRetry);
    } catch (SocketException outOfDescriptors) {
      refuse(arrival, ServerCounter.REFUSED_SERVER_FULL, "it is out of resources");
      return;
    }
    Places.Place place = places.take(source, Clock.nowMicros());
    Admitted connection =
        server.start(handshake, arrival.header().destinationId(), arrival.path(), place);
    place.evictWith(() -> connection.refuse("it is at its limit of handshakes"));
    deliver(arrival, connection);
    if (!handshake.hasHeardPeer()) {
      connection.abandon(new Ending(Kind.HANDSHAKE_FAILED, "the first packet was not QUIC"));
    }
  }

  private static void deliver(Arrival arrival, Admitted connection) {
    byte[] datagram = arrival.datagram();
    connection.onDatagram(datagram, datagram.length, arrival.path(), arrival.micros());
  }
}
