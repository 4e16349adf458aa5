package dev.punctual.desktop.internal.relay;

import dev.punctual.Server;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Units;
import dev.punctual.relay.Relay;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How much a relay takes on. */
final class LimitOptions {
  @Option(
      names = "--max-connections",
      paramLabel = "N",
      description = "Refuse callers past this many. Default: 4096.")
  @Nullable Integer connections;

  @Option(
      names = "--max-connections-per-address",
      paramLabel = "N",
      description = "The same for one address. Raise it behind a proxy. Default: half of that.")
  @Nullable Integer connectionsPerAddress;

  @Option(
      names = "--max-handshakes",
      paramLabel = "N",
      description = "The most handshakes under way. Default: 256.")
  @Nullable Integer handshakes;

  @Option(
      names = "--max-participants",
      paramLabel = "N",
      description = "The most in one room, up to 2000. Default: 600.")
  @Nullable Integer participants;

  @Option(
      names = "--memory-budget",
      paramLabel = "SIZE",
      converter = Units.Memory.class,
      description = "Memory for frames under way, such as 512MiB. Default: a quarter of the heap.")
  @Nullable Long memoryBytes;

  @Option(
      names = "--event-loops",
      paramLabel = "N",
      description = "The threads that carry the calls. Default: one for each processor.")
  @Nullable Integer eventLoops;

  void applyTo(Server.Builder server, Relay.Builder relay) {
    if (memoryBytes != null && memoryBytes > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          "--memory-budget is more than the heap; raise that, as in PUNCTUAL_JAVA_OPTS=-Xmx8g");
    }
    set("--max-connections", connections, server::maxConnections);
    set("--max-connections-per-address", connectionsPerAddress, server::maxConnectionsPerAddress);
    set("--max-handshakes", handshakes, server::maxHandshakes);
    set("--max-participants", participants, relay::maxParticipants);
    set("--memory-budget", memoryBytes, server::memoryBudgetBytes);
    set("--event-loops", eventLoops, server::eventLoops);
  }

  private static <T> void set(String option, @Nullable T value, Consumer<T> setter) {
    try {
      if (value != null) {
        setter.accept(value);
      }
    } catch (IllegalArgumentException bad) {
      // The message starts with the name of the builder's method.
      throw new BadInputException(String.valueOf(bad.getMessage()).replaceFirst("\\w+", option));
    }
  }
}
