package dev.punctual.lab.internal.command;

import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Choices;
import dev.punctual.cli.internal.Scheduler;
import dev.punctual.gcc.Profile;
import dev.punctual.lab.internal.challenge.Challenge;
import dev.punctual.lab.internal.challenge.ChallengeCase;
import dev.punctual.lab.internal.challenge.Scoreboard;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Scores the scheduling policies on the deadline challenge. */
@Command(
    name = "challenge",
    description = {
      "Score the schedulers on the ACM Multimedia 2021 deadline challenge.",
      "A case's score is the sum of (3 - priority) / 3 over the blocks that are on time. As in the"
          + " challenge, the acknowledgement must be back by the deadline too."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class ChallengeCommand implements Callable<Integer> {
  private static final int MAX_SEEDS = 1000;

  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "FOLDER",
      description = "Holds scenario_N/blocks, scenario_N/networks and, to compare, scores.csv.")
  Path folder;

  @Option(
      names = "--scheduler",
      paramLabel = "NAME",
      split = ",",
      hideParamSyntax = true,
      converter = Choices.Schedulers.class,
      completionCandidates = Choices.Schedulers.class,
      description = "Only these, separated by commas: ${COMPLETION-CANDIDATES}.")
  List<Scheduler> schedulers = new ArrayList<>();

  @Option(
      names = "--profile",
      paramLabel = "NAME",
      converter = Choices.Profiles.class,
      description = "The congestion controller: default, or classic for WebRTC's GCC.")
  Profile profile = Profile.DEFAULT;

  @Option(names = "--seeds", paramLabel = "N", description = "Average seeds 1 to N. Default: 1.")
  int seeds = 1;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (seeds < 1 || seeds > MAX_SEEDS) {
      throw new BadInputException("--seeds must be from 1 to " + MAX_SEEDS);
    }
    List<ChallengeCase> cases = Challenge.load(folder);
    Scoreboard scores = new Scoreboard(cases);
    PrintWriter err = spec.commandLine().getErr();
    for (Scheduler scheduler :
        new LinkedHashSet<>(schedulers.isEmpty() ? List.of(Scheduler.values()) : schedulers)) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      String name = Choices.label(scheduler);
      err.println("Scoring " + name + " on " + cases.size() + " cases ...");
      err.flush();
      ConnectionOptions options =
          ConnectionOptions.builder()
              .congestionProfile(profile)
              .scheduling(scheduler::newPolicy)
              .build();
      scores.add(name, options, LongStream.rangeClosed(1, seeds).toArray());
    }
    spec.commandLine().getOut().print(scores);
    spec.commandLine().getOut().flush();
    return 0;
  }
}
