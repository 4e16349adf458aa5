package dev.punctual.desktop.internal.relay;

import dev.punctual.ConnectionOptions;
import dev.punctual.Identity;
import dev.punctual.Server;
import dev.punctual.desktop.internal.cli.BadInputException;
import dev.punctual.desktop.internal.cli.ConnectionFlags;
import dev.punctual.desktop.internal.cli.IdentityWatch;
import dev.punctual.desktop.internal.cli.ListenOptions;
import dev.punctual.desktop.internal.cli.SecretFile;
import dev.punctual.desktop.internal.play.Rehearsal;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The {@link Relay} as a command. */
@Command(
    name = "relay",
    customSynopsis = "punctual relay --listen HOST:PORT [--token ROOM=TOKEN]... [OPTIONS]",
    description = {
      "Forward each participant's tracks to the others in its room.",
      "Once ready, it prints a line that starts with 'listening' and ends with the fingerprint to"
          + " give to a client's --pin. A room exists while someone is in it."
    },
    footer = {"", "Example:", "  punctual relay --listen 127.0.0.1:4433 --token board=s3cret"})
@SuppressWarnings("NullAway.Init") // picocli sets the mixins.
public final class RelayCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Mixin ListenOptions listen;

  @Option(
      names = "--token",
      paramLabel = "ROOM=TOKEN",
      description =
          "Admit to this room only those who give the token. The room * stands for all that have"
              + " no token of their own. Default: every room is open.")
  List<String> tokens = new ArrayList<>();

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "The same from a file, with a ROOM=TOKEN on each line.")
  @Nullable Path tokenFile;

  @Mixin Rehearsal rehearsal;
  @Mixin ConnectionFlags flags;

  @Override
  public Integer call() throws IOException, InterruptedException {
    Identity identity = listen.identity();
    Map<String, String> tokensByRoom = tokensByRoom();
    ConnectionOptions options = flags.applyTo(Relay.connectionOptions());
    rehearsal.run(options);

    PrintWriter out = new PrintWriter(spec.commandLine().getOut(), true);
    try (Relay relay = new Relay(tokensByRoom, out::println);
        Server server =
            Server.builder(identity)
                .options(options)
                .listen(listen.address(), relay::newParticipant);
        IdentityWatch renewal = listen.watch(identity, server::setIdentity, spec.commandLine())) {
      out.println(ListenOptions.readyLine(server, identity));
      new CountDownLatch(1).await();
    } catch (InterruptedException stopped) {
      // This is how a server is meant to end.
    }
    return 0;
  }

  private Map<String, String> tokensByRoom() {
    Map<String, String> byRoom = new HashMap<>();
    List<String> pairs = new ArrayList<>(tokens);
    if (tokenFile != null) {
      pairs.addAll(SecretFile.lines(tokenFile));
    }
    for (String pair : pairs) {
      String[] parts = pair.split("=", 2);
      if (parts.length < 2 || parts[1].isEmpty()) {
        throw new BadInputException("a token is given as ROOM=TOKEN, or *=TOKEN for every room");
      }
      try {
        Join sample = new Join(parts[0], "anyone", parts[1]);
        if (byRoom.put(sample.room(), sample.token()) != null) {
          throw new BadInputException("room " + sample.room() + " is given a token twice");
        }
      } catch (IllegalArgumentException bad) {
        throw new BadInputException(bad);
      }
    }
    return byRoom;
  }
}
