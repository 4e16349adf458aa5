package dev.punctual.desktop.internal.relay;

import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.IdentityWatch;
import dev.punctual.cli.internal.ListenOptions;
import dev.punctual.cli.internal.SettingsFile;
import dev.punctual.desktop.internal.play.Rehearsal;
import dev.punctual.desktop.internal.relay.MetricsOptions.Health;
import dev.punctual.desktop.internal.web.HttpPort;
import dev.punctual.desktop.internal.web.PageServer;
import dev.punctual.desktop.internal.web.WebOptions;
import dev.punctual.relay.Fleet;
import dev.punctual.relay.Relay;
import dev.punctual.relay.RelayListener;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@link Relay} as a command. */
@Command(
    name = "relay",
    customSynopsis =
        "punctual relay --listen HOST:PORT [--web HOST:PORT] [--secret-file FILE] [OPTIONS]",
    description = {
      "Forward each participant's tracks to the others in its room.",
      "Once ready, it prints a line that starts with 'listening' and ends with the fingerprint to"
          + " give to a client's --pin. A room exists while someone is in it."
    },
    footer = {
      "",
      "Examples:",
      "  punctual relay --web 127.0.0.1:8080",
      "  punctual relay --listen 127.0.0.1:4433 --secret-file relay.secret",
      "  punctual relay --settings relay.conf --redis redis://10.0.0.5 --advertise a.example.org:4433"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the mixins.
public final class RelayCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Mixin SettingsFile settings;
  @Mixin ListenOptions listen;
  @Mixin WebOptions web;
  @Mixin AccessOptions access;
  @Mixin FleetOptions fleetOptions;
  @Mixin MetricsOptions metrics;
  @Mixin LimitOptions limits;
  @Mixin Rehearsal rehearsal;
  @Mixin ConnectionFlags flags;

  private @Nullable Fleet fleet;
  private volatile boolean draining;

  @Override
  public Integer call() throws IOException, InterruptedException {
    settings.applyTo(spec.commandLine());
    PrintWriter out = new PrintWriter(spec.commandLine().getOut(), true);
    Relay.Builder relays = Relay.builder(access.authorizer()).listener(new Log(out));
    fleet = fleetOptions.fleet();
    if (fleet != null) {
      relays.fleet(fleet);
      web.shareWith(fleet);
    }
    web.prepare(listen);
    Identity identity = listen.identity();
    ConnectionOptions options = flags.applyTo(Relay.connectionOptions().build());
    Server.Builder servers = web.applyTo(listen.server(identity), out).options(options);
    limits.applyTo(servers, relays);
    rehearsal.run(options);

    try (Relay relay = relays.build();
        Server server = listen(servers, relay);
        HttpPort watched = metrics.serve(relay, server, this::health, out)) {
      if (fleet != null) {
        joinFleet(fleet, server, identity, out);
      }
      try (PageServer page = web.serve("call.html", server, listen, identity, out);
          IdentityWatch renewal =
              listen.watch(identity, next -> renew(server, next), spec.commandLine())) {
        awaitStop(ListenOptions.readyLine(server, identity), out);
        draining = true;
        if (fleet != null) {
          out.println(
              fleet.drain(fleetOptions.drainTimeout) ? "drained" : "stopping with rooms left");
        }
      }
    }
    return 0;
  }

  private Server listen(Server.Builder servers, Relay relay) throws IOException {
    try {
      return servers.listen(listen.address(), relay::newConnection);
    } catch (IllegalArgumentException limitsDoNotFit) {
      throw new BadInputException(limitsDoNotFit);
    }
  }

  private void joinFleet(Fleet joined, Server server, Identity identity, PrintWriter out)
      throws InterruptedException {
    fleetOptions.join(joined, server, identity, out);
    if (listen.files().isEmpty()) {
      out.println(
          "warning: callers must pin every relay's certificate, and this one is new at each start;"
              + " give all the relays the same --cert and --key");
    }
  }

  private void renew(Server server, Identity identity) {
    server.setIdentity(identity);
    if (fleet != null) {
      fleet.setIdentity(identity);
    }
  }

  private void awaitStop(String readyLine, PrintWriter out) {
    web.renewCertificateIfDue();
    out.println(readyLine);
    try {
      while (true) {
        TimeUnit.MINUTES.sleep(1);
        web.renewCertificateIfDue();
      }
    } catch (InterruptedException stopped) {
      // This is how a server is meant to end.
    }
  }

  private Health health() {
    if (draining) {
      return Health.DRAINING;
    }
    return fleet == null || fleet.reachesRedis() ? Health.OK : Health.WITHOUT_REDIS;
  }

  /** Prints a line for each event. */
  private record Log(PrintWriter out) implements RelayListener {
    @Override
    public void onJoined(String room, String identity) {
      onNotice(identity + " joined " + room);
    }

    @Override
    public void onLeft(String room, String identity, String reason) {
      onNotice(identity + " left " + room + ": " + reason);
    }

    @Override
    public void onRefused(String reason) {
      onNotice("refused a participant: " + reason);
    }

    @Override
    public void onNotice(String words) {
      // A name may hold Unicode's own line breaks, which are no control characters.
      out.println(words.replaceAll("\\R", " "));
    }
  }
}
