package dev.punctual.internal.admission;

import dev.punctual.ServerCounter;
import dev.punctual.internal.runtime.ServerCounts;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Who holds a server's places, and whether a newcomer gets one. A place is held from a client's
 * first packet until its listener has heard of the close. Any thread may call this.
 *
 * <p>Only a client that has proved its address displaces anyone, and only a handshake is displaced.
 */
public final class Places {
  /** What to do with a client's first packet. */
  enum Verdict {
    ACCEPT,
    RETRY,
    /** Say nothing: a place is about to be free, and the client will ask again. */
    DEFER,
    SERVER_FULL,
    ADDRESS_FULL
  }

  /** An honest handshake is over by then, even after two losses in a row. */
  static final long STALLED_MICROS = 3_000_000;

  /** How long a failed handshake counts towards asking for Retry. */
  static final long FAILURE_COUNTS_MICROS = 10_000_000;

  /** How long a closed connection's listener is expected to take. */
  static final long CLOSING_MICROS = 500_000;

  /** What one source holds. */
  private static final class Tally {
    int places;
    int handshakes;
    int withoutHello;
    long closingUntilMicros = Long.MIN_VALUE;
  }

  private final Limits limits;
  private final ServerCounts counts;
  private final Map<Source, Tally> tallies = new HashMap<>();
  private final Set<Place> handshakesOldestFirst = new LinkedHashSet<>();
  private final ArrayDeque<Long> failureMicros = new ArrayDeque<>();
  private long closingUntilMicros = Long.MIN_VALUE;

  Places(Limits limits, ServerCounts counts) {
    this.limits = limits;
    this.counts = counts;
  }

  /** Decides on a newcomer. For {@code ACCEPT}, it has made room. */
  synchronized Verdict decide(Source source, boolean proven, long nowMicros) {
    Tally own = tallies.getOrDefault(source, new Tally());
    boolean addressFull = own.places >= limits.maxConnectionsPerAddress();
    boolean serverFull = counts.get(ServerCounter.CONNECTIONS) >= limits.maxConnections();
    boolean atOwnLimit = addressFull || own.handshakes >= limits.maxHandshakesPerAddress();
    if (!atOwnLimit && !serverFull && handshakesOldestFirst.size() < limits.maxHandshakes()) {
      return proven || !isCrowded(own, nowMicros) ? Verdict.ACCEPT : Verdict.RETRY;
    }
    Place weakest = weakestHandshake(own, atOwnLimit, nowMicros);
    if (weakest == null && (addressFull || serverFull)) {
      if (nowMicros < (addressFull ? own.closingUntilMicros : closingUntilMicros)) {
        return Verdict.DEFER;
      }
      return serverFull ? Verdict.SERVER_FULL : Verdict.ADDRESS_FULL;
    } else if (!proven) {
      return Verdict.RETRY;
    } else if (weakest == null) {
      return Verdict.DEFER;
    }
    counts.add(ServerCounter.HANDSHAKES_EVICTED, 1);
    weakest.onEnded(nowMicros);
    weakest.evict.run();
    return Verdict.ACCEPT;
  }

  /** Gives a place to a newcomer that was accepted. */
  synchronized Place take(Source source, long nowMicros) {
    return new Place(source, nowMicros);
  }

  /**
   * A failed handshake leaves no place taken, but cost as much, and its address may have been
   * false.
   */
  private boolean isCrowded(Tally own, long nowMicros) {
    while (!failureMicros.isEmpty()
        && nowMicros - failureMicros.element() > FAILURE_COUNTS_MICROS) {
      failureMicros.remove();
    }
    return handshakesOldestFirst.size() + failureMicros.size() >= limits.maxHandshakes() / 2
        || 2 * own.handshakes >= limits.maxHandshakesPerAddress();
  }

  /** The oldest that makes no progress; or else the oldest of a source with far more of them. */
  private @Nullable Place weakestHandshake(Tally own, boolean onlyOwn, long nowMicros) {
    Place busiest = null;
    int mostHandshakes = own.handshakes + 1;
    for (Place place : handshakesOldestFirst) {
      if (onlyOwn && place.tally != own) {
        continue;
      }
      if (place.makesNoProgress(nowMicros)) {
        return place;
      }
      if (place.tally.handshakes > mostHandshakes) {
        busiest = place;
        mostHandshakes = place.tally.handshakes;
      }
    }
    return busiest;
  }

  /** One connection's place. */
  public final class Place {
    private final Source source;
    private final Tally tally;
    private final long startMicros;
    private Runnable evict = () -> {};
    private boolean hasHello;
    private boolean released;

    private Place(Source source, long startMicros) {
      this.source = source;
      this.startMicros = startMicros;
      tally = tallies.computeIfAbsent(source, unused -> new Tally());
      tally.places++;
      tally.handshakes++;
      tally.withoutHello++;
      handshakesOldestFirst.add(this);
      counts.add(ServerCounter.CONNECTIONS, 1);
      counts.add(ServerCounter.HANDSHAKES, 1);
    }

    /** Says how to end the handshake if it loses its place. */
    void evictWith(Runnable evict) {
      this.evict = evict;
    }

    /** The whole ClientHello has come. */
    public void onHello() {
      synchronized (Places.this) {
        if (!hasHello) {
          hasHello = true;
          tally.withoutHello--;
        }
      }
    }

    public void onOpen() {
      synchronized (Places.this) {
        leaveHandshakes();
      }
    }

    /** A handshake gives up its place at once. An open connection waits for {@link #release}. */
    public void onEnded(long nowMicros) {
      synchronized (Places.this) {
        if (leaveHandshakes()) {
          failureMicros.add(nowMicros);
          if (failureMicros.size() > limits.maxHandshakes() / 2) {
            failureMicros.remove();
          }
          release();
        } else if (!released) {
          closingUntilMicros = nowMicros + CLOSING_MICROS;
          tally.closingUntilMicros = closingUntilMicros;
        }
      }
    }

    /** Nothing is held for the connection any more. */
    public void release() {
      synchronized (Places.this) {
        if (!released) {
          released = true;
          counts.add(ServerCounter.CONNECTIONS, -1);
          if (--tally.places == 0) {
            tallies.remove(source);
          }
        }
      }
    }

    /** A hello may take two datagrams, so one that is missing counts only where most are. */
    private boolean makesNoProgress(long nowMicros) {
      return nowMicros - startMicros >= STALLED_MICROS
          || (!hasHello && 2 * tally.withoutHello > tally.handshakes);
    }

    private boolean leaveHandshakes() {
      boolean left = handshakesOldestFirst.remove(this);
      if (left) {
        onHello();
        tally.handshakes--;
        counts.add(ServerCounter.HANDSHAKES, -1);
      }
      return left;
    }
  }
}
