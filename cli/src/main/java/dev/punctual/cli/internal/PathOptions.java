package dev.punctual.cli.internal;

import dev.punctual.Client;
import dev.punctual.Connection;
import dev.punctual.ConnectionOptions;
import dev.punctual.NetworkPath;
import dev.punctual.PathSpec;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Option;

/** A client's further paths to its server. */
public final class PathOptions {
  @Option(
      names = "--also-to",
      paramLabel = "HOST:PORT",
      description = "Another address of the same server, used as a further path. Repeatable.")
  List<Address> available = new ArrayList<>();

  @Option(
      names = "--backup-to",
      paramLabel = "HOST:PORT",
      description = "The same, but used only while no other path answers.")
  List<Address> backups = new ArrayList<>();

  /** Looks the hosts up, and has each of the client's connections take the paths. */
  public void applyTo(Client.Builder client, ConnectionOptions options)
      throws UnknownHostException {
    int paths = 1 + available.size() + backups.size();
    if (paths > options.maxPaths()) {
      throw new BadInputException(
          "that makes " + paths + " paths, but --max-paths is " + options.maxPaths());
    }
    List<PathSpec> specs = new ArrayList<>();
    for (Address address : available) {
      specs.add(specFor(address));
    }
    for (Address address : backups) {
      specs.add(specFor(address).asBackup());
    }
    client.onConnected(connection -> specs.forEach(spec -> add(connection, spec)));
  }

  /** A line for each of the paths, unless there is only one. */
  public static List<String> describe(Connection connection) {
    List<NetworkPath> paths = connection.paths();
    return paths.size() < 2 ? List.of() : paths.stream().map(PathOptions::describe).toList();
  }

  private static String describe(NetworkPath path) {
    return "%s to %s: %s, %d bytes sent, %d received"
        .formatted(
            path.isBackup() ? "backup path" : "path",
            Address.of(path.remoteAddress()),
            path.state().name().toLowerCase(Locale.ROOT),
            path.sentBytes(),
            path.receivedBytes());
  }

  private static PathSpec specFor(Address address) throws UnknownHostException {
    InetSocketAddress server = address.asDestination().resolve();
    if (server.getAddress().isAnyLocalAddress()) {
      throw new BadInputException("cannot send to " + address + ": a path needs one address");
    }
    return PathSpec.to(server);
  }

  private static void add(Connection connection, PathSpec spec) {
    try {
      connection.addPath(spec);
    } catch (IOException failure) {
      System.err.println(
          "punctual: no path to "
              + Address.of(spec.serverAddress().orElseThrow())
              + ": "
              + failure.getMessage());
    }
  }
}
