package dev.punctual.desktop.internal.relay;

import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.cli.internal.ConnectionFlags;
import dev.punctual.cli.internal.IdentityWatch;
import dev.punctual.cli.internal.ListenOptions;
import dev.punctual.desktop.internal.play.Rehearsal;
import dev.punctual.desktop.internal.web.PageServer;
import dev.punctual.desktop.internal.web.WebOptions;
import dev.punctual.relay.Authorizer;
import dev.punctual.relay.Relay;
import dev.punctual.relay.RelayListener;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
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
      "  punctual relay --listen 127.0.0.1:4433 --secret-file relay.secret"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the mixins.
public final class RelayCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Mixin ListenOptions listen;
  @Mixin WebOptions web;

  @Mixin AccessOptions access;
  @Mixin Rehearsal rehearsal;
  @Mixin ConnectionFlags flags;

  @Override
  public Integer call() throws IOException, InterruptedException {
    web.prepare(listen);
    Identity identity = listen.identity();
    Authorizer authorizer = access.authorizer();
    ConnectionOptions options = flags.applyTo(Relay.connectionOptions().build());
    rehearsal.run(options);

    PrintWriter out = new PrintWriter(spec.commandLine().getOut(), true);
    try (Relay relay = Relay.builder(authorizer).listener(new Log(out)).build();
        Server server =
            web.applyTo(listen.server(identity), out)
                .options(options)
                .listen(listen.address(), relay::newConnection);
        IdentityWatch renewal = listen.watch(identity, server::setIdentity, spec.commandLine());
        PageServer page = web.serve("call.html", server, listen, out)) {
      out.println(ListenOptions.readyLine(server, identity));
      new CountDownLatch(1).await();
    } catch (InterruptedException stopped) {
      // This is how a server is meant to end.
    }
    return 0;
  }

  /** Prints a line for each who comes or goes. */
  private record Log(PrintWriter out) implements RelayListener {
    @Override
    public void onJoined(String room, String identity) {
      out.println(identity + " joined " + room);
    }

    @Override
    public void onLeft(String room, String identity, String reason) {
      out.println(identity + " left " + room + ": " + reason);
    }

    @Override
    public void onRefused(String reason) {
      out.println("refused a participant: " + reason);
    }
  }
}
