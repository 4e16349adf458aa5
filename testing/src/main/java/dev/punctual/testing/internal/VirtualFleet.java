package dev.punctual.testing.internal;

import dev.punctual.ConnectionListener;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.relay.internal.RelayCore;
import dev.punctual.relay.internal.RelaySettings;
import dev.punctual.relay.internal.fleet.Membership;
import dev.punctual.relay.internal.fleet.Peer;
import dev.punctual.rooms.Room;
import dev.punctual.rooms.internal.protocol.RelayAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Relays on a {@link VirtualNetwork} that share a {@link VirtualDirectory}. */
public final class VirtualFleet {
  private static final LinkSpec BETWEEN_RELAYS = LinkSpec.rate(1e9).delay(Duration.ofMillis(1));

  public final VirtualDirectory directory;
  public final List<VirtualRelay> relays = new ArrayList<>();
  int dialers;
  private final VirtualNetwork network;
  private int runs;

  public VirtualFleet(VirtualNetwork network) {
    this.network = network;
    directory = new VirtualDirectory(network::nowMicros);
  }

  /** Starts one more relay. */
  public VirtualRelay add(String host, RelaySettings settings) {
    VirtualRelay relay = new VirtualRelay(network, settings, new RelayAddress(host, 4433), this);
    relays.add(relay);
    return relay;
  }

  @Nullable VirtualRelay find(RelayAddress address) {
    return relays.stream().filter(relay -> relay.address.equals(address)).findFirst().orElse(null);
  }

  Membership join(RelayCore core, RelayAddress address) {
    Membership membership =
        new Membership(core, directory, this::dial, network, task -> network.at(0, task));
    core.setPlacement(membership);
    Future<?> unused = membership.join(new Peer(address, runs++, "", "", false));
    return membership;
  }

  private Runnable dial(Peer peer, ConnectionListener listener) throws IOException {
    VirtualRelay relay = find(peer.address());
    if (relay == null || !relay.isRunning()) {
      throw new IOException("nothing listens");
    }
    relay.connect(listener, Room.connectionOptions().build(), BETWEEN_RELAYS, BETWEEN_RELAYS);
    return () -> {};
  }
}
