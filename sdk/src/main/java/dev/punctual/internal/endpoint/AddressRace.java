package dev.punctual.internal.endpoint;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason.Kind;
import dev.punctual.CloseReason.Refusal;
import dev.punctual.Connection;
import dev.punctual.internal.kwik.ClientHandshake;
import dev.punctual.internal.kwik.KeyExchange;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.loop.Timer;
import dev.punctual.internal.packet.Ending;
import dev.punctual.internal.runtime.EngineDriver;
import dev.punctual.internal.socket.tcp.Tunnel;
import dev.punctual.internal.socket.tcp.TunnelDial;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Starts a handshake with each of a server's addresses in turn, without waiting long for the one
 * before, and keeps the first that completes (RFC 8305). If UDP is slow to answer, a handshake
 * through a tunnel joins in. Only the loop calls it.
 */
final class AddressRace implements ClientSide.Outcome, TunnelDial.Outcome {
  private static final long HEAD_START_MICROS = 250_000;
  private static final long UDP_HEAD_START_MICROS = 400_000;

  /** Where only a proxy can look a name up, our own look-up may hang. */
  private static final long LOOKUP_HEAD_START_MICROS = 1_000_000;

  /** Once the server has said no, its silent addresses get this long and not the whole timeout. */
  private static final long AFTER_REFUSAL_MICROS = 2_000_000;

  /** Likewise TCP, once UDP has failed: a firewall may hide a server that is down. */
  private static final long LAST_TUNNEL_MICROS = 3_000_000;

  private record Entrant(ClientPath.Plan plan, ClientHandshake handshake) {}

  private final Endpoint endpoint;
  private final @Nullable Tunnels tunnels;
  private final Dial dial;
  private final Queue<InetSocketAddress> untried = new ArrayDeque<>();
  private final Map<ClientSide, Entrant> running = new HashMap<>();
  private final Timer timer;
  private final @Nullable TunnelSeeker seeker;
  private List<InetSocketAddress> addresses = List.of();
  private int preparing = 1; // At first, the addresses.
  private long nextStartMicros;
  private long giveUpMicros = Clock.NEVER;
  private @Nullable Ending failure;
  private @Nullable Tunnel tunnel;
  private @Nullable String tunnelFailure;
  private long tunnelByMicros = Clock.NEVER;
  private @Nullable Fallback fallback;
  private boolean over;

  AddressRace(Endpoint endpoint, @Nullable Tunnels tunnels, Dial dial) {
    this.endpoint = endpoint;
    this.tunnels = tunnels;
    this.dial = dial;
    timer = endpoint.loop.newTimer(this::advance);
    seeker = tunnels == null ? null : new TunnelSeeker(tunnels, dial.server, this);
    seekTunnelAfter(LOOKUP_HEAD_START_MICROS);
  }

  void onAddresses(List<InetSocketAddress> found) {
    if (fallback != null) {
      fallback.onAddresses(found);
      return;
    }
    preparing--;
    addresses = found;
    untried.addAll(found);
    if (seeker != null) {
      seeker.rest();
    }
    tunnelFailure = null;
    timer.runSoon();
  }

  void onNoAddress(Ending why) {
    preparing--;
    note(why);
  }

  /** Ends every handshake that is still under way. */
  void stop() {
    over = true;
    timer.cancel();
    running.keySet().forEach(ClientSide::abort);
    running.clear();
    if (seeker != null) {
      seeker.close();
    }
    if (tunnel != null) {
      tunnel.close();
      tunnel = null;
    }
  }

  @Override
  public void onOpen(ClientSide side, Connection connection, EngineDriver driver) {
    ClientPath.Plan won = requireNonNull(running.remove(side)).plan();
    if (won.tcp()) {
      tunnel = null;
    }
    stop();
    if (tunnels != null) {
      fallback =
          side.fallBackWith(tunnels, dial.server, won.tcp() ? addresses : List.of(won.server()));
    }
    dial.onOpen(connection, driver);
  }

  @Override
  public void onFailed(ClientSide side, Ending ending) {
    Entrant entrant = running.remove(side);
    KeyExchange other = entrant == null ? null : entrant.handshake().keyExchangeToTryInstead();
    if (entrant != null && entrant.plan().tcp()) {
      tunnel = null;
      tunnelFailure = ending.message();
      note(ending);
      seekTunnelAfter(UDP_HEAD_START_MICROS);
    } else if (entrant != null && other != null) {
      prepare(entrant.plan(), other);
    } else {
      note(ending);
    }
  }

  @Override
  public void onOpen(Tunnel opened) {
    tunnel = opened;
    InetAddress reached = opened.path().remote().getAddress();
    addresses = new ArrayList<>(addresses);
    addresses.sort(Comparator.comparing(address -> !address.getAddress().equals(reached)));
    prepare(ClientPath.Plan.tunnel(opened, addresses), KeyExchange.P256);
  }

  @Override
  public void onFailed(IOException why) {
    tunnelFailure = String.valueOf(why.getMessage());
    timer.runSoon();
  }

  private void advance() {
    long nowMicros = Clock.nowMicros();
    if (!untried.isEmpty() && nowMicros >= nextStartMicros) {
      nextStartMicros = Clock.NEVER; // Its head start counts from its first packet.
      prepare(ClientPath.Plan.udp(endpoint.sockets, null, untried.remove()), KeyExchange.P256);
    }
    boolean allFailed = untried.isEmpty() && running.isEmpty() && preparing == 0;
    if (failure != null && (nowMicros >= giveUpMicros || (allFailed && !awaitsTunnel(failure)))) {
      stop();
      dial.fail(withTunnelFailure(failure));
    } else {
      timer.runBy(Math.min(untried.isEmpty() ? Clock.NEVER : nextStartMicros, giveUpMicros));
    }
  }

  /** UDP has failed. If that was quick, and no word from the server, TCP gets its try now. */
  private boolean awaitsTunnel(Ending ofUdp) {
    Telling telling = Telling.of(ofUdp);
    boolean mayBeBlocked = telling == Telling.NO_ROUTE || telling == Telling.NOTHING_LISTENS;
    long nowMicros = Clock.nowMicros();
    tunnelByMicros = Math.min(tunnelByMicros, nowMicros + LAST_TUNNEL_MICROS);
    if (seeker == null || !mayBeBlocked || tunnelFailure != null || nowMicros >= tunnelByMicros) {
      return false;
    }
    seekTunnelAfter(0);
    timer.runBy(tunnelByMicros);
    return true;
  }

  private void seekTunnelAfter(long delayMicros) {
    if (seeker != null && tunnel == null) {
      seeker.seekBy(Clock.nowMicros() + delayMicros, addresses);
    }
  }

  private Ending withTunnelFailure(Ending ending) {
    return tunnelFailure == null || tunnelFailure.equals(ending.message())
        ? ending
        : new Ending(
            ending.kind(), ending.message() + "; over TCP: " + tunnelFailure, ending.why());
  }

  private void prepare(ClientPath.Plan plan, KeyExchange keyExchange) {
    preparing++;
    dial.prepare(plan.server(), keyExchange, handshake -> start(new Entrant(plan, handshake)));
  }

  private void start(Entrant entrant) {
    preparing--;
    if (over) {
      return;
    }
    nextStartMicros = Clock.nowMicros() + HEAD_START_MICROS;
    timer.runSoon();
    seekTunnelAfter(UDP_HEAD_START_MICROS);
    try {
      ClientSide side =
          new ClientSide(endpoint, entrant.plan(), entrant.handshake(), dial.listener, this);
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
      if (ending.why() == Refusal.UNKNOWN_HOST) {
        return NO_ROUTE;
      } else if (ending.kind() == Kind.REFUSED) {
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
