package dev.punctual.lab;

import dev.punctual.lab.internal.blocks.ReceiveCommand;
import dev.punctual.lab.internal.blocks.ReplayCommand;
import dev.punctual.lab.internal.blocks.SyntheticCommand;
import dev.punctual.lab.internal.command.ChallengeCommand;
import dev.punctual.lab.internal.command.DeadlinesCommand;
import dev.punctual.lab.internal.command.DemoCommand;
import dev.punctual.lab.internal.command.LinkCommand;
import dev.punctual.lab.internal.command.ScenariosCommand;
import dev.punctual.lab.internal.command.SimulateCommand;
import dev.punctual.lab.internal.command.SweepCommand;
import dev.punctual.lab.internal.soak.SoakCommand;
import picocli.CommandLine.Command;

/** The lab's subcommands, for a picocli command to take in as a mixin. */
@Command(
    subcommands = {
      DemoCommand.class,
      ReceiveCommand.class,
      ReplayCommand.class,
      SyntheticCommand.class,
      SimulateCommand.class,
      LinkCommand.class,
      SweepCommand.class,
      ScenariosCommand.class,
      ChallengeCommand.class,
      DeadlinesCommand.class,
      SoakCommand.class,
    })
public final class LabCommands {}
