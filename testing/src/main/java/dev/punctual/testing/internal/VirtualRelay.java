package dev.punctual.testing.internal;

import static java.util.Objects.requireNonNull;

import dev.punctual.CloseReason;
import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.relay.Authorizer;
import dev.punctual.relay.Relay;
import dev.punctual.relay.RelayListener;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.relay.internal.RelaySettings;
import dev.punctual.relay.internal.Scheduling;
import dev.punctual.relay.internal.fleet.Membership;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The shipped relay on a {@link VirtualNetwork}.
 *
 * <pre>{@code
 * VirtualRelay relay = new VirtualRelay(network);
 * Room room = relay.dialer(link).join("standup", "ada", listener);
 * }</pre>
 */
public final class VirtualRelay {
  /** Wraps or replaces the relay's end of each new connection. */
  public UnaryOperator<ConnectionListener> interceptor = UnaryOperator.identity();

  public final RelayAddress address;
  final VirtualNetwork network;
  private final @Nullable VirtualFleet fleet;
  private @Nullable Membership membership;
  private final RelaySettings settings;
  private final List<VirtualConnection> connections = new ArrayList<>();
  private RelayCore core;
  private boolean running;
  private int dialers;

  /** A relay that lets anyone in. */
  public VirtualRelay(VirtualNetwork network) {
    this(network, Authorizer.open());
  }

  public VirtualRelay(VirtualNetwork network, Authorizer authorizer) {
    this(
        network,
        new RelaySettings(
            authorizer, new RelayListener() {}, RelaySettings.DEFAULT_MAX_PARTICIPANTS));
  }

  public VirtualRelay(VirtualNetwork network, RelaySettings settings) {
    this(network, settings, new RelayAddress("relay", 4433), null);
  }

  VirtualRelay(
      VirtualNetwork network,
      RelaySettings settings,
      RelayAddress address,
      @Nullable VirtualFleet fleet) {
    this.network = network;
    this.settings = settings;
    this.address = address;
    this.fleet = fleet;
    start();
  }

  /** The relay at an address: this one, or another of its fleet. */
  @Nullable VirtualRelay find(RelayAddress other) {
    return fleet == null ? this : fleet.find(other);
  }

  /** Its place in its fleet. */
  public Membership membership() {
    return requireNonNull(membership, "it is in no fleet");
  }

  public RelayCore core() {
    return core;
  }

  /** One caller's way here, over a link that is the same both ways. */
  public VirtualDialer dialer(LinkSpec link) {
    return dialer(link, link);
  }

  public VirtualDialer dialer(LinkSpec up, LinkSpec down) {
    return new VirtualDialer(this, up, down, fleet == null ? dialers++ : fleet.dialers++);
  }

  /** Connects any listener, such as a bare media session's. Returns the client's end. */
  public VirtualConnection connect(
      ConnectionListener client, ConnectionOptions options, LinkSpec up, LinkSpec down) {
    ConnectionListener server = interceptor.apply(core.newConnection());
    VirtualConnection connection =
        network.connect(client, options, server, Relay.connectionOptions().build(), up, down);
    connections.removeIf(old -> !old.isOpen() && !old.peer().isOpen());
    connections.add(connection);
    return connection;
  }

  /** How many connections are open at either end. */
  public long openConnections() {
    return connections.stream().filter(end -> end.isOpen() || end.peer().isOpen()).count();
  }

  public boolean isRunning() {
    return running;
  }

  /** Closes it in good order. */
  public void stop() {
    running = false;
    if (membership != null) {
      Future<?> unused = membership.leave();
    }
    core.close();
  }

  /** Ends it without a word to its callers. */
  public void kill() {
    if (fleet != null) {
      fleet.directory.cutOff.add(address);
    }
    for (VirtualConnection connection : connections) {
      connection.setCut(true);
      connection.peer().end(CloseReason.Kind.SOCKET_ERROR);
    }
    stop();
  }

  /** Starts it again, knowing nothing. */
  public void start() {
    Executor soon = task -> network.at(0, task);
    core = new RelayCore(settings, new Scheduling(network, soon, soon, soon));
    if (fleet != null) {
      soon.execute(() -> fleet.directory.cutOff.remove(address));
      membership = fleet.join(core, address);
    }
    running = true;
  }
}
