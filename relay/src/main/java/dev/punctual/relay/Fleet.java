package dev.punctual.relay;

import static java.util.Objects.requireNonNull;

import dev.punctual.Identity;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.relay.internal.RelayThreads;
import dev.punctual.relay.internal.fleet.Membership;
import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.relay.internal.fleet.PeerClients;
import dev.punctual.relay.internal.fleet.RedisDirectory;
import dev.punctual.relay.internal.fleet.RedisUrl;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One relay's membership of a fleet: relays that share a Redis or Valkey, and send each caller to
 * the one that has its room. Any thread may call it. Closing the relay leaves the fleet.
 *
 * <pre>{@code
 * Fleet fleet = Fleet.onRedis("redis://redis.internal:6379");
 * Relay relay = Relay.builder(tokens).fleet(fleet).build();
 * Server server = Server.builder(identity)
 *     .options(Relay.connectionOptions().build())
 *     .listen(new InetSocketAddress(4433), relay::newConnection);
 * fleet.join("relay1.example.org", 4433, identity);
 * }</pre>
 */
public final class Fleet {
  private static final Duration LEAVE_WITHIN = Duration.ofSeconds(1);

  private final RedisUrl url;
  private final PeerClients peers = new PeerClients(Room.connectionOptions().build());
  private volatile @Nullable Membership membership;
  private boolean joined;

  private Fleet(RedisUrl url) {
    this.url = url;
  }

  /**
   * A fleet for one {@link Relay.Builder#fleet}. Nothing is opened yet.
   *
   * @param url {@code redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]}, or {@code rediss://} for
   *     TLS
   * @throws IllegalArgumentException if it has another form; the message does not quote it
   */
  public static Fleet onRedis(String url) {
    return new Fleet(RedisUrl.parse(url));
  }

  synchronized void attach(RelayCore relay, RelayThreads threads) {
    if (membership != null) {
      throw new IllegalArgumentException("each relay needs a Fleet of its own");
    }
    Membership made =
        new Membership(
            relay,
            new RedisDirectory(url),
            peers,
            threads.scheduling().clock(),
            threads.directory());
    relay.setPlacement(made);
    membership = made;
  }

  Membership membership() {
    Membership attached = membership;
    if (attached == null) {
      throw new IllegalStateException("first build a relay with this fleet");
    }
    return attached;
  }

  /**
   * Starts to take rooms. Call it once the server listens; until then, callers wait. If Redis
   * cannot be reached, this tells the {@link RelayListener} and returns, and the relay keeps
   * trying.
   *
   * @param host this relay's own name or IP address, as callers and other relays reach it
   * @param identity the server's, by which other relays know it
   * @throws IOException if Redis refuses the password or the database
   * @throws IllegalArgumentException if the host or the port is not one
   * @throws IllegalStateException if it has joined already, or no relay was built with it
   */
  public synchronized void join(String host, int port, Identity identity)
      throws IOException, InterruptedException {
    if (joined) {
      throw new IllegalStateException("the relay has joined its fleet already");
    }
    long run = ThreadLocalRandom.current().nextLong();
    Peer entry =
        new Peer(RelayAddress.advertised(host, port), run, identity.fingerprint(), "", false);
    try {
      membership().join(entry).get();
    } catch (ExecutionException e) {
      throw new IOException(requireNonNull(e.getCause()).getMessage(), e.getCause());
    }
    joined = true;
  }

  /** Tells the other relays of a renewal. Call it with {@link dev.punctual.Server#setIdentity}. */
  public void setIdentity(Identity identity) {
    String fingerprint = identity.fingerprint();
    membership().update(entry -> entry.showing(fingerprint, entry.browserFingerprint()));
  }

  /**
   * Adds a certificate to the fleet's {@link #browserFingerprints}, in place of this relay's last.
   * Call it with {@link dev.punctual.Server#setBrowserIdentity}, after {@link #join}.
   */
  public void setBrowserIdentity(Identity identity) {
    String fingerprint = identity.fingerprint();
    membership().update(entry -> entry.showing(entry.fingerprint(), fingerprint));
  }

  /**
   * What a page must be told to trust, so that it can follow its room. It is read each second or
   * so.
   */
  public List<String> browserFingerprints() {
    return membership().relays().stream()
        .map(Peer::browserFingerprint)
        .filter(fingerprint -> !fingerprint.isEmpty())
        .toList();
  }

  /** The hosts that the fleet's relays advertise, this one's included. */
  public List<String> hosts() {
    return membership().relays().stream().map(peer -> peer.address().host()).distinct().toList();
  }

  /** False before {@link #join} and while Redis is away, when no room can be opened. */
  public boolean reachesRedis() {
    return membership().reachesDirectory();
  }

  /**
   * Takes no new rooms from now on, moves those that the relay has to the others, and waits for
   * that. Close the server and the relay next.
   *
   * @return false if rooms are left: the time ran out, or for 3 s there was nowhere to move them
   */
  public boolean drain(Duration timeout) throws InterruptedException {
    return await(membership().drain(), timeout);
  }

  void leave() {
    try {
      boolean unused = await(membership().leave(), LEAVE_WITHIN);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    peers.close();
  }

  private static boolean await(Future<Boolean> result, Duration timeout)
      throws InterruptedException {
    try {
      return result.get(TimeUnit.NANOSECONDS.convert(timeout), TimeUnit.NANOSECONDS);
    } catch (ExecutionException | TimeoutException e) {
      return false;
    }
  }

  @Override
  public String toString() {
    return "Fleet[" + url + "]";
  }
}
