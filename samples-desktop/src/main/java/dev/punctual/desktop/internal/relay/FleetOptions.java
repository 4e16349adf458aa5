package dev.punctual.desktop.internal.relay;

import static java.util.Objects.requireNonNull;

import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.StopSignal;
import dev.punctual.relay.Fleet;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether a relay is one of a fleet. */
final class FleetOptions {
  @Option(
      names = "--redis",
      paramLabel = "URL",
      description =
          "Form a fleet with the relays that use this Redis or Valkey, such as"
              + " redis://10.0.0.5:6379. A URL with a password belongs in --settings.")
  @Nullable String redis;

  @Option(
      names = "--advertise",
      paramLabel = "HOST:PORT",
      description = "Where callers reach this very relay. Port 0 stands for that of --listen.")
  @Nullable Address advertised;

  @Option(
      names = "--drain-timeout",
      paramLabel = "D",
      description = "How long it may take to move its rooms when it is stopped. Default: 20s.")
  Duration drainTimeout = Duration.ofSeconds(20);

  /** Checks the options, and gives null for a relay that is alone. */
  @Nullable Fleet fleet() {
    if (redis == null && advertised == null) {
      return null;
    }
    if (redis == null || advertised == null) {
      throw new BadInputException("--redis and --advertise go together");
    }
    if (advertised.host().matches("0\\.0\\.0\\.0|[0:]*:[0:]*")) {
      throw new BadInputException("--advertise needs an address that callers can reach");
    }
    try {
      return Fleet.onRedis(redis);
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
  }

  void join(Fleet fleet, Server server, Identity identity, PrintWriter out)
      throws InterruptedException {
    Address given = requireNonNull(advertised);
    Address own =
        given.port() != 0 ? given : new Address(given.host(), server.localAddress().getPort());
    try {
      fleet.join(own.host(), own.port(), identity);
    } catch (IOException | IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
    StopSignal.allow(drainTimeout);
    out.println("advertising " + own + " to the fleet");
  }
}
