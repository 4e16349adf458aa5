package dev.punctual.relay;

import static java.util.Objects.requireNonNull;

import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.gcc.RateLimits;
import dev.punctual.internal.media.Checks;
import dev.punctual.media.MediaSession;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.relay.internal.RelaySettings;
import dev.punctual.relay.internal.RelayThreads;
import dev.punctual.relay.internal.WarmUp;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Forwards each participant's tracks and messages to the others in its room, without decoding them.
 * It serves the connections of a {@link dev.punctual.Server} of yours. Any thread may call it.
 *
 * <pre>{@code
 * Tokens tokens = Tokens.signedWith(secret);
 * Relay relay = Relay.builder(tokens).build();
 * Server server = Server.builder(identity)
 *     .options(Relay.connectionOptions().build())
 *     .listen(new InetSocketAddress(4433), relay::newConnection);
 * }</pre>
 *
 * <p>A room exists while someone is in it. The relay stores nothing: after a restart, its callers
 * come back by themselves.
 */
public final class Relay implements AutoCloseable {
  private final RelayThreads threads = new RelayThreads();
  final RelayCore core;
  final @Nullable Fleet fleet;

  private Relay(RelaySettings settings, @Nullable Fleet fleet) {
    core = new RelayCore(settings, threads.scheduling());
    core.load.watch(WarmUp.ofThisJvm());
    this.fleet = fleet;
    if (fleet != null) {
      fleet.attach(core, threads);
    }
  }

  /** A builder for a relay that lets in those whom the authorizer accepts. */
  public static Builder builder(Authorizer authorizer) {
    return new Builder(requireNonNull(authorizer, "authorizer"));
  }

  /** The options to build the server with: up to 50 Mbit/s to each caller. */
  public static ConnectionOptions.Builder connectionOptions() {
    return MediaSession.connectionOptions()
        .rateLimits(new RateLimits(30_000, 1_000_000, 50_000_000));
  }

  /** The listener of one new connection, for the server's {@code listen}. */
  public ConnectionListener newConnection() {
    return core.newConnection();
  }

  /** The names of the rooms, as of this call. */
  public Set<String> rooms() {
    return core.rooms();
  }

  /** The identities in a room, in order of joining. It includes those who are reconnecting. */
  public List<String> participants(String room) {
    return core.participants(room);
  }

  /**
   * Puts a participant out of its room. It hears the reason, and does not reconnect. Whether it may
   * join anew is the authorizer's to say.
   *
   * @return false if it is not there
   */
  public boolean remove(String room, String identity, String reason) {
    return core.remove(room, identity, requireNonNull(reason, "reason"));
  }

  /**
   * Leaves its fleet, and ends every room and the relay's threads. Callers try to reconnect, as
   * after any restart. Closing twice does nothing.
   */
  @Override
  public void close() {
    if (fleet != null) {
      fleet.leave();
    }
    core.close();
    threads.close();
  }

  /** Builds a {@link Relay}. A bad value throws {@link IllegalArgumentException}. */
  public static final class Builder {
    private final Authorizer authorizer;
    private RelayListener listener = new RelayListener() {};
    private int maxParticipants = RelaySettings.DEFAULT_MAX_PARTICIPANTS;
    private @Nullable Fleet fleet;

    private Builder(Authorizer authorizer) {
      this.authorizer = authorizer;
    }

    /** What hears of who comes and goes. Default: nothing. */
    public Builder listener(RelayListener listener) {
      this.listener = requireNonNull(listener, "listener");
      return this;
    }

    /** The most in one room, viewers included, up to 2,000. Others are refused. Default: 600. */
    public Builder maxParticipants(int participants) {
      Checks.checkRange("maxParticipants", participants, 1, 2000);
      maxParticipants = participants;
      return this;
    }

    /** Makes the relay one of several. {@link Fleet#join} must follow. Default: it is alone. */
    public Builder fleet(Fleet fleet) {
      this.fleet = requireNonNull(fleet, "fleet");
      return this;
    }

    /** Makes the relay. It starts threads only as it needs them, and they are daemons. */
    public Relay build() {
      return new Relay(new RelaySettings(authorizer, listener, maxParticipants), fleet);
    }
  }
}
