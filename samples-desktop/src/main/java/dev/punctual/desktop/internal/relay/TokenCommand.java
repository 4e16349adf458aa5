package dev.punctual.desktop.internal.relay;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.relay.Grant;
import dev.punctual.relay.Tokens;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@link Tokens#issue} as a command. */
@Command(
    name = "token",
    customSynopsis = "punctual token --secret-file FILE --room NAME --name NAME [OPTIONS]",
    description = {
      "Print a signed token that lets one participant into one room.",
      "Give it to 'call --token', for a relay that has the same --secret-file."
    },
    footer = {
      "",
      "Example:",
      "  punctual token --secret-file relay.secret --room standup --name ada --ttl 600s"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class TokenCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--secret-file",
      required = true,
      paramLabel = "FILE",
      description = "The relay's secret, of 32 bytes or more.")
  Path secretFile;

  @Option(names = "--room", required = true, paramLabel = "NAME", description = "The room.")
  String room;

  @Option(names = "--name", required = true, paramLabel = "NAME", description = "The identity.")
  String name;

  @Option(
      names = "--ttl",
      paramLabel = "D",
      description = "How long it is good for joining. A call may outlast it. Default: an hour.")
  Duration lifetime = Duration.ofHours(1);

  @Option(names = "--watch-only", description = "Give no right to publish or to send messages.")
  boolean watchOnly;

  @Override
  public Integer call() {
    Tokens tokens = AccessOptions.signedTokens(secretFile);
    try {
      Grant grant = watchOnly ? Grant.viewer(name) : Grant.caller(name);
      new PrintWriter(spec.commandLine().getOut(), true)
          .println(tokens.issue(room, grant, lifetime));
    } catch (IllegalArgumentException bad) {
      throw new BadInputException(bad);
    }
    return 0;
  }
}
