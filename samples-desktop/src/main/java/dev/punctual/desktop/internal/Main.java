package dev.punctual.desktop.internal;

import dev.punctual.cli.internal.Address;
import dev.punctual.cli.internal.Failures;
import dev.punctual.cli.internal.ProcessInput;
import dev.punctual.cli.internal.StopSignal;
import dev.punctual.cli.internal.Units;
import dev.punctual.desktop.internal.call.CallCommand;
import dev.punctual.desktop.internal.game.GameCommand;
import dev.punctual.desktop.internal.game.GameServerCommand;
import dev.punctual.desktop.internal.relay.RelayCommand;
import dev.punctual.desktop.internal.relay.TokenCommand;
import dev.punctual.lab.LabCommands;
import java.time.Duration;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The {@code punctual} command. */
@Command(
    name = "punctual",
    description = "Real-time media over QUIC, with deadlines and priorities.",
    synopsisSubcommandLabel = "COMMAND",
    commandListHeading = "%nCommands:%n",
    footer = {
      "",
      "Start with 'punctual demo'. 'punctual COMMAND --help' describes a command.",
      "Rates are bits per second (150k, 20M), and durations carry a unit (300ms, 2s).",
      "Exit status: 0 on success, 1 for a failed connection, 2 for bad usage or input."
    },
    preprocessor = ProcessInput.class,
    versionProvider = Main.Version.class,
    subcommands = {
      RelayCommand.class,
      TokenCommand.class,
      CallCommand.class,
      GameServerCommand.class,
      GameCommand.class,
    })
public final class Main {
  @Mixin LabCommands lab = new LabCommands();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = {"-V", "--version"},
      versionHelp = true,
      description = "Show the version.")
  boolean version;

  private Main() {}

  public static void main(String[] args) {
    // Warnings from the SDK take one line each, with no date in the locale's words.
    System.getProperties()
        .putIfAbsent("java.util.logging.SimpleFormatter.format", "punctual: %5$s%n");
    System.exit(StopSignal.interrupting(() -> commandLine().execute(args)));
  }

  /** The whole command line, ready to execute. */
  public static CommandLine commandLine() {
    CommandLine line =
        new CommandLine(new Main())
            .registerConverter(Duration.class, Units::duration)
            .registerConverter(Address.class, Address::parse)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false)
            .setUsageHelpWidth(100)
            .setUsageHelpLongOptionsMaxWidth(26)
            .setParameterExceptionHandler(Failures::onBadUsage)
            .setExecutionExceptionHandler(Failures::onFailure);
    for (CommandLine command : line.getSubcommands().values()) {
      command
          .getCommandSpec()
          .usageMessage()
          .sortOptions(false)
          .abbreviateSynopsis(true)
          .descriptionHeading("%n")
          .parameterListHeading("%n")
          .optionListHeading("%nOptions:%n");
    }
    return line;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"punctual " + Objects.requireNonNullElse(version, "(unpackaged)")};
    }
  }
}
