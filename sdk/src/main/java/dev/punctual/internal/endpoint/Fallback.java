package dev.punctual.internal.endpoint;

import dev.punctual.Counter;
import dev.punctual.NetworkPath.State;
import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.socket.tcp.Tunnel;
import dev.punctual.internal.socket.tcp.TunnelDial;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives a client's open connection a tunnel while none of its paths answers, as a backup path, and
 * takes it away once UDP works. Only the loop calls it.
 */
final class Fallback implements TunnelDial.Outcome {
  /** How long every path may be silent before a tunnel is opened. */
  private static final long SILENCE_MICROS = 300_000;

  /** The same with a tunnel, whose TCP may have backed off for long, or lost its network. */
  private static final long TUNNEL_SILENCE_MICROS = 2_000_000;

  /** How long a connection whose sockets have all failed waits for a tunnel. */
  private static final long HOPE_MICROS = 3_000_000;

  /** How long UDP must answer before the tunnel is closed. */
  private static final long PROOF_MICROS = 5_000_000;

  /** How long each address is tried over UDP, for a connection that began in a tunnel. */
  private static final long UDP_TURN_MICROS = 3_000_000;

  /** So many blocks make a stream, whose end may be the network's doing. */
  private static final int STREAM_BLOCKS = 5;

  private final ClientSide side;
  private final ClientPaths paths;
  private final TunnelSeeker seeker;
  private List<InetSocketAddress> addresses;
  private @Nullable ClientPath tunnel;
  private long silentSinceMicros = Clock.NEVER;
  private long udpSinceMicros = Clock.NEVER;
  private long hopeEndMicros = Long.MIN_VALUE;

  // Until UDP has first answered.
  private @Nullable ClientPath udpTry;
  private int udpTries;
  private long udpTryMicros = Clock.NEVER;

  private long blocksReceived;
  private long blocksWhenAsked;
  private long askMicros = Clock.NEVER;

  /** The addresses are the server's, the likeliest first. There may be none yet. */
  Fallback(
      ClientSide side,
      ClientPaths paths,
      Tunnels tunnels,
      InetSocketAddress server,
      List<InetSocketAddress> addresses) {
    this.side = side;
    this.paths = paths;
    this.addresses = addresses;
    seeker = new TunnelSeeker(tunnels, server, this);
    ClientPath first = paths.all().get(0);
    if (first.usesTcp()) {
      tunnel = first;
      first.setBackup(true);
      udpTryMicros = 0;
    }
  }

  /** The look-up has ended after a proxy got through without it. */
  void onAddresses(List<InetSocketAddress> found) {
    addresses = found;
    side.connection.wake();
  }

  /** Whether a tunnel may yet save a connection whose sockets have failed. */
  boolean hasHope(long nowMicros) {
    return nowMicros < hopeEndMicros;
  }

  /** Follows the paths' states, and returns when to be called again. */
  long tend(OneRttSpace space, long nowMicros) {
    boolean anyAnswers = false;
    boolean udpAnswers = false;
    for (int i = 0; i < paths.all().size(); i++) {
      ClientPath path = paths.all().get(i);
      boolean answers = path.state() == State.OPEN && !path.isBroken();
      anyAnswers |= answers;
      udpAnswers |= answers && !path.usesTcp() && path.isWanted();
    }
    long wakeMicros = askIfStreamStops(space, nowMicros);
    if (anyAnswers) {
      silentSinceMicros = Clock.NEVER;
      seeker.rest();
    } else {
      wakeMicros = Math.min(wakeMicros, seekTunnel(nowMicros));
    }
    if (udpAnswers) {
      udpTryMicros = Clock.NEVER;
      return Math.min(wakeMicros, closeTunnelIfProven(nowMicros));
    }
    udpSinceMicros = Clock.NEVER;
    return Math.min(wakeMicros, tryUdp(nowMicros));
  }

  void close() {
    seeker.close();
  }

  @Override
  public void onOpen(Tunnel opened) {
    silentSinceMicros = Clock.NEVER;
    closeTunnel();
    try {
      tunnel = side.add(ClientPath.Plan.tunnel(opened, addresses), /* backup= */ true);
    } catch (IOException | IllegalStateException noRoom) {
      opened.close();
    }
  }

  @Override
  public void onFailed(IOException why) {
    hopeEndMicros = Long.MIN_VALUE;
    side.connection.wake();
  }

  private long seekTunnel(long nowMicros) {
    silentSinceMicros = Math.min(silentSinceMicros, nowMicros);
    boolean hasTunnel = tunnel != null && tunnel.isWanted();
    if (!seeker.isSeeking()) {
      hopeEndMicros = nowMicros + HOPE_MICROS;
    }
    seeker.seekBy(
        silentSinceMicros + (hasTunnel ? TUNNEL_SILENCE_MICROS : SILENCE_MICROS), addresses);
    return hasHope(nowMicros) ? hopeEndMicros : Clock.NEVER;
  }

  private long closeTunnelIfProven(long nowMicros) {
    udpSinceMicros = Math.min(udpSinceMicros, nowMicros);
    if (nowMicros - udpSinceMicros >= PROOF_MICROS) {
      closeTunnel();
    }
    return tunnel == null ? Clock.NEVER : udpSinceMicros + PROOF_MICROS;
  }

  private void closeTunnel() {
    if (tunnel != null) {
      tunnel.close();
      tunnel = null;
    }
  }

  /** A socket keeps trying by itself, so it is replaced only to give another address its turn. */
  private long tryUdp(long nowMicros) {
    if (addresses.isEmpty() || (udpTry != null && addresses.size() == 1)) {
      return Clock.NEVER;
    }
    if (nowMicros >= udpTryMicros) {
      udpTryMicros = nowMicros + UDP_TURN_MICROS;
      if (udpTry != null) {
        udpTry.close();
      }
      InetSocketAddress next = addresses.get(udpTries++ % addresses.size());
      try {
        udpTry = side.add(ClientPath.Plan.udp(side.endpoint.sockets, null, next), false);
      } catch (IOException | IllegalStateException noRouteOrRoom) {
        udpTry = null;
      }
    }
    return udpTryMicros;
  }

  /** An end that only receives awaits no answer, so it would not notice that UDP has stopped. */
  private long askIfStreamStops(OneRttSpace space, long nowMicros) {
    long received = space.driver.engine().counters().get(Counter.BLOCKS_RECEIVED);
    if (received != blocksReceived && received - blocksWhenAsked >= STREAM_BLOCKS) {
      askMicros = nowMicros + SILENCE_MICROS;
    }
    blocksReceived = received;
    if (nowMicros >= askMicros) {
      askMicros = Clock.NEVER;
      blocksWhenAsked = received;
      space.paths().live().forEach(path -> path.engine().ping());
    }
    return askMicros;
  }
}
