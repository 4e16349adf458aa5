package dev.punctual.testing.internal;

import dev.punctual.ConnectionListener;
import dev.punctual.ConnectionOptions;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.LinkSpec;
import java.util.SplittableRandom;

/** Connections over the shipped engine and the link model. The same seed gives the same run. */
public final class VirtualNetwork extends VirtualTime {
  private final SplittableRandom random;

  public VirtualNetwork(long seed) {
    random = new SplittableRandom(seed);
  }

  /** Connects two listeners over a link that is the same both ways. Returns the client's end. */
  public VirtualConnection connect(
      ConnectionListener client,
      ConnectionOptions clientOptions,
      ConnectionListener server,
      ConnectionOptions serverOptions,
      LinkSpec link) {
    return connect(client, clientOptions, server, serverOptions, link, link);
  }

  /** Connects two listeners over a link to the server and one back. Returns the client's end. */
  public VirtualConnection connect(
      ConnectionListener client,
      ConnectionOptions clientOptions,
      ConnectionListener server,
      ConnectionOptions serverOptions,
      LinkSpec up,
      LinkSpec down) {
    VirtualConnection clientEnd =
        new VirtualConnection(
            this,
            new Link(up, random.split(), this::at),
            true,
            clientOptions,
            serverOptions,
            client);
    VirtualConnection serverEnd =
        new VirtualConnection(
            this,
            new Link(down, random.split(), this::at),
            false,
            serverOptions,
            clientOptions,
            server);
    clientEnd.open(serverEnd);
    serverEnd.open(clientEnd);
    return clientEnd;
  }
}
