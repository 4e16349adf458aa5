package dev.punctual.internal.endpoint;

import dev.punctual.CloseReason.Kind;
import dev.punctual.CloseReason.Refusal;
import dev.punctual.Connection;
import dev.punctual.internal.kwik.ClientHandshake;
import dev.punctual.internal.kwik.KeyExchange;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Starts a handshake with each of a server's addresses in turn, without waiting long for the one
 * before, and keeps the first that completes (RFC 8305). Only the loop calls it.
 */
final class AddressRace implements ClientSide.Outcome {
  private static final long HEAD_START_MICROS = 250_000;

  /** Once the server has said no, its silent addresses get this long and not the whole timeout. */
  private static final long AFTER_REFUSAL_MICROS = 2_000_000;

  private record Entrant(InetSocketAddress address, ClientHandshake handshake) {}

  private final Endpoint endpoint;
  private final Dial dial;
  private final Queue<InetSocketAddress> untried;
  private final Map<ClientSide, Entrant> running = new HashMap<>();
  private final Timer timer;
  private int preparing;
  private long nextStartMicros;
  private long giveUpMicros = Clock.NEVER;
  private @Nullable Ending failure;
  private boolean over;

  AddressRace(Endpoint endpoint, Dial dial, List<InetSocketAddress> addresses) {
    this.endpoint = endpoint;
    this.dial = dial;
    untried = new ArrayDeque<>(addresses);
    timer = endpoint.loop.newTimer(this::advance);
    timer.runSoon();
  }

  /** Ends every handshake that is still under way. */
  void stop() {
    over = true;
    timer.cancel();
    running.keySet().forEach(ClientSide::abort);
    running.clear();
  }

  @Override
  public void onOpen(ClientSide side, Connection connection, EngineDriver driver) {
    running.remove(side);
    stop();
    dial.onOpen(connection, driver);
  }

  @Override
  public void onFailed(ClientSide side, Ending ending) {
    Entrant entrant = running.remove(side);
    KeyExchange other = entrant == null ? null : entrant.handshake().keyExchangeToTryInstead();
    if (entrant != null && other != null) {
      prepare(entrant.address(), other);
    } else {
      note(ending);
    }
  }

  private void advance() {
    long nowMicros = Clock.nowMicros();
    if (!untried.isEmpty() && nowMicros >= nextStartMicros) {
      nextStartMicros = Clock.NEVER; // Its head start counts from its first packet.
      prepare(untried.remove(), KeyExchange.P256);
    }
    boolean allFailed = untried.isEmpty() && running.isEmpty() && preparing == 0;
    if (failure != null && (allFailed || nowMicros >= giveUpMicros)) {
      stop();
      dial.fail(failure);
    } else {
      timer.runBy(Math.min(untried.isEmpty() ? Clock.NEVER : nextStartMicros, giveUpMicros));
    }
  }

  private void prepare(InetSocketAddress address, KeyExchange keyExchange) {
    preparing++;
    dial.prepare(address, keyExchange, handshake -> start(new Entrant(address, handshake)));
  }

  private void start(Entrant entrant) {
    preparing--;
    if (over) {
      return;
    }
    nextStartMicros = Clock.nowMicros() + HEAD_START_MICROS;
    timer.runSoon();
    try {
      ClientSide side =
          new ClientSide(
              endpoint,
              ClientPath.Plan.udp(endpoint.sockets, null, entrant.address()),
              entrant.handshake(),
              dial.listener,
              this);
      running.put(side, entrant);
      side.start();
    } catch (IOException e) {
      note(ClientSide.socketError(e));
    }
  }

  private void note(Ending ending) {
    if (failure == null || Telling.of(ending).compareTo(Telling.of(failure)) > 0) {
      failure = ending;
    }
    long nowMicros = Clock.nowMicros();
    if (Telling.of(ending) == Telling.FINAL) {
      untried.clear();
      giveUpMicros = nowMicros;
    } else if (Telling.of(ending) == Telling.TURNED_AWAY) {
      giveUpMicros = Math.min(giveUpMicros, nowMicros + AFTER_REFUSAL_MICROS);
    }
    nextStartMicros = nowMicros;
    timer.runSoon();
  }

  /** How much a failure says of the server, from least to most. The caller hears the most. */
  private enum Telling {
    NO_ROUTE,
    SILENCE,
    NOTHING_LISTENS,
    TURNED_AWAY,
    /** Such as a bad certificate, which another address would only repeat. */
    FINAL;

    static Telling of(Ending ending) {
      if (ending.kind() == Kind.REFUSED) {
        return ending.why() == Refusal.NOTHING_LISTENS ? NOTHING_LISTENS : TURNED_AWAY;
      }
      return switch (ending.kind()) {
        case SOCKET_ERROR -> NO_ROUTE;
        case TIMED_OUT -> SILENCE;
        default -> FINAL;
      };
    }
  }
}
