package dev.punctual.benchmarks.internal;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command behind {@code benchmarks/run}. Tables go to standard output, progress to error. */
@Command(
    name = "benchmarks/run",
    description = "Runs one benchmark and prints a table.",
    synopsisSubcommandLabel = "NAME [OPTIONS]",
    subcommands = {
      ThroughputCommand.class,
      LatencyCommand.class,
      AllocationCommand.class,
      GameCommand.class,
      ConnectionsCommand.class,
      RelayCommand.class,
      CrowdCommand.class,
      MicroCommand.class,
      KernelCommand.class,
      PeersCommand.class
    })
public final class Main {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private Main() {}

  public static void main(String[] args) {
    // Other stacks leave threads behind that would keep the JVM alive.
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              if (failure instanceof IllegalArgumentException) {
                command.getErr().println("benchmarks: " + failure.getMessage());
                return CommandLine.ExitCode.USAGE;
              }
              throw failure;
            });
  }
}
