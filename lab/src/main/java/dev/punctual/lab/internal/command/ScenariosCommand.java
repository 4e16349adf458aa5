package dev.punctual.lab.internal.command;

import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.lab.internal.scenario.Scenario;
import dev.punctual.lab.internal.scenario.ScenarioReport;
import dev.punctual.lab.internal.scenario.ScenarioResult;
import dev.punctual.lab.internal.scenario.Scenarios;
import dev.punctual.lab.internal.scenario.SocketCheck;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs the congestion-control scenarios. */
@Command(
    name = "scenarios",
    description = {
      "Compare the default congestion controller with classic GCC.",
      "Simulates the cases of RFC 8867 and others for both profiles, prints each figure beside its"
          + " target, and writes a report with plots."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the spec.
public final class ScenariosCommand implements Callable<Integer> {
  private static final int MAX_SEEDS = 1000;
  private static final List<String> USUAL_SOCKET_CHECKS = List.of("5.1", "ramp", "loss-5");

  @Spec CommandSpec spec;

  @Parameters(paramLabel = "NAME", description = "Only these scenarios. Default: all.")
  List<String> names = new ArrayList<>();

  @Option(names = "--list", description = "List the scenarios, and run none.")
  boolean list;

  @Option(names = "--seeds", paramLabel = "N", description = "Run seeds 1 to N. Default: 5.")
  int seeds = 5;

  @Option(
      names = "--cellular",
      paramLabel = "FOLDER",
      description = "Add a scenario for each Mahimahi recording in this folder.")
  @Nullable Path cellular;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Where the HTML report goes. Default: punctual-scenarios.html.")
  Path report = Path.of("punctual-scenarios.html");

  @Option(
      names = "--sockets",
      description =
          "Instead, compare the simulator with real sockets on loopback, in real time and with no"
              + " report. Default names: 5.1, ramp and loss-5 (140 s).")
  boolean sockets;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (seeds < 1 || seeds > MAX_SEEDS) {
      throw new BadInputException("--seeds must be from 1 to " + MAX_SEEDS);
    }
    List<Scenario> chosen = choose();
    PrintWriter out = spec.commandLine().getOut();
    if (list) {
      chosen.forEach(scenario -> out.println(scenario.name() + ": " + scenario.description()));
    } else if (sockets) {
      List<SocketCheck> checks = new ArrayList<>();
      for (Scenario scenario : chosen) {
        announce(scenario, chosen);
        checks.add(SocketCheck.run(scenario));
      }
      out.print(SocketCheck.table(checks));
    } else {
      simulate(chosen, out);
    }
    out.flush();
    return 0;
  }

  private void simulate(List<Scenario> chosen, PrintWriter out)
      throws IOException, InterruptedException {
    OutputFile.check(report, List.of());
    List<ScenarioResult> results = new ArrayList<>();
    for (Scenario scenario : chosen) {
      announce(scenario, chosen);
      results.add(new ScenarioResult(scenario, seeds));
    }
    out.print(ScenarioReport.table(results));
    long met = results.stream().filter(ScenarioResult::isMet).count();
    out.println(met + " of " + results.size() + " scenarios meet their targets with every seed.");
    out.flush();
    OutputFile.write(report, ScenarioReport.html(results));
    out.println("Report: " + report);
  }

  private List<Scenario> choose() throws IOException {
    List<Scenario> all = new ArrayList<>(Scenarios.builtIn());
    if (cellular != null) {
      all.addAll(Scenarios.cellular(cellular));
    }
    List<String> known = sockets ? SocketCheck.NAMES : all.stream().map(Scenario::name).toList();
    for (String name : names) {
      if (!known.contains(name)) {
        throw new BadInputException("'" + name + "' is not one of " + String.join(", ", known));
      }
    }
    List<String> wanted = !names.isEmpty() ? names : sockets ? USUAL_SOCKET_CHECKS : known;
    return all.stream().filter(scenario -> wanted.contains(scenario.name())).toList();
  }

  private void announce(Scenario scenario, List<Scenario> chosen) throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    PrintWriter err = spec.commandLine().getErr();
    int number = chosen.indexOf(scenario) + 1;
    err.println("[" + number + "/" + chosen.size() + "] " + scenario.name() + " ...");
    err.flush();
  }
}
