package dev.punctual.internal.admission;

import dev.punctual.internal.loop.Clock;
import dev.punctual.internal.runtime.ServerCounts;
import dev.punctual.internal.socket.tcp.Gate;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * Gives TCP connections places of their own, by the rules for QUIC's. One is a handshake until an
 * open QUIC connection uses it. What comes through it must pass {@link Admission} all the same.
 */
public final class TunnelPlaces implements Gate {
  private final Places places;

  /**
   * A crowd waits in its tunnels for {@link Admission}, so twice as many may be handshakes. They
   * come on top of the connections, so that a full server can still say so.
   */
  public TunnelPlaces(Limits limits) {
    int handshakes = sum(limits.maxHandshakes(), limits.maxHandshakes());
    Limits ofTunnels =
        new Limits(
            sum(limits.maxConnections(), handshakes),
            sum(limits.maxConnectionsPerAddress(), limits.maxHandshakes()),
            handshakes,
            limits.memoryBudgetBytes());
    places = new Places(ofTunnels, new ServerCounts());
  }

  @Override
  public @Nullable Pass admit(InetAddress from, Runnable evict) {
    Source source = Source.of(from);
    long nowMicros = Clock.nowMicros();
    if (places.decide(source, /* proven= */ true, nowMicros) != Places.Verdict.ACCEPT) {
      return null;
    }
    Places.Place place = places.take(source, nowMicros);
    place.evictWith(evict);
    return new Pass() {
      @Override
      public void onUpgraded() {
        place.onHello();
      }

      @Override
      public void onInUse() {
        place.onOpen();
      }

      @Override
      public void release() {
        place.onEnded(Clock.nowMicros());
        place.release();
      }
    };
  }

  private static int sum(int first, int second) {
    return (int) Math.min(Integer.MAX_VALUE, (long) first + second);
  }
}
