package dev.punctual.lab.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.punctual.ConnectionOptions;
import dev.punctual.cli.internal.BadInputException;
import dev.punctual.cli.internal.Choices;
import dev.punctual.cli.internal.EngineOptions;
import dev.punctual.cli.internal.OutputFile;
import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.blocks.BlockFiles;
import dev.punctual.lab.internal.blocks.BlockRow;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.Simulation;
import dev.punctual.lab.internal.sim.Source;
import dev.punctual.lab.internal.source.PlannedBlock;
import dev.punctual.lab.internal.trace.BlockTraces;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Block files through the link model, in virtual time. */
@Command(
    name = "simulate",
    customSynopsis = "punctual simulate --network FILE [OPTIONS] BLOCK_FILE...",
    description = {
      "Replay block files through a modelled link, in virtual time.",
      "It runs the SDK's own engine, with the connection already open at time 0. The same seed"
          + " gives the same run."
    },
    footer = {"", "Example:", "  punctual simulate --network lte.txt --report run.html video.csv"})
@SuppressWarnings("NullAway.Init") // picocli sets the required options.
public final class SimulateCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(arity = "1..*", paramLabel = "BLOCK_FILE", description = BlockFiles.HELP)
  List<Path> blockFiles;

  @Mixin LinkOptions link;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Seeds loss, jitter and payloads. Default: 1.")
  long seed = 1;

  @Option(names = "--log", paramLabel = "FILE", description = "Write a CSV row for each block.")
  @Nullable Path log;

  @Option(names = "--report", paramLabel = "FILE", description = "Write an HTML report.")
  @Nullable Path report;

  @Mixin EngineOptions engine;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (link.network == null && link.rate == null) {
      throw new BadInputException("give the link with --network FILE, or with --rate");
    }
    ConnectionOptions options = engine.applyTo(ConnectionOptions.defaults());
    LinkSpec linkSpec = link.toSpec();
    List<PlannedBlock> blocks = BlockTraces.read(blockFiles, options.maxBlockBytes());
    checkOutputs();

    Simulation simulation = new Simulation(linkSpec, seed);
    FlowSpec flowSpec = FlowSpec.sending(Source.trace(blocks)).options(options);
    Flow flow = simulation.add(log == null ? flowSpec : flowSpec.checkPayloads());
    runToEnd(simulation, Micros.toSeconds(blocks.get(blocks.size() - 1).atMicros()));

    RunReport run = RunReport.of(simulation, flow);
    if (log != null) {
      writeLog(log, flow.blocks());
    }
    if (report != null) {
      OutputFile.write(report, run.toHtml("Simulated run", describe(), Map.of()));
    }
    PrintWriter out = spec.commandLine().getOut();
    out.print(run.toText(Map.of()));
    out.flush();
    if (!flow.sender().isOpen()) {
      throw new IOException("the simulated connection timed out");
    }
    return 0;
  }

  private void checkOutputs() {
    List<@Nullable Path> used = new ArrayList<>(blockFiles);
    used.add(link.network);
    OutputFile.check(log, used);
    used.add(log);
    OutputFile.check(report, used);
  }

  /** Goes a second at a time while there are blocks to come, so that a signal can stop it. */
  private static void runToEnd(Simulation simulation, double lastBlockSecond)
      throws InterruptedException {
    for (int second = 1; second < lastBlockSecond; second++) {
      simulation.runUntil(second);
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
    }
    simulation.runToEnd();
  }

  private String describe() {
    String files =
        blockFiles.stream().map(file -> "" + file.getFileName()).collect(Collectors.joining(", "));
    String path = link.network == null ? "a modelled link" : "" + link.network.getFileName();
    return files + " through " + path + ", in virtual time, with seed " + seed + ".";
  }

  private static void writeLog(Path file, List<BlockRecord> blocks) throws IOException {
    try (Writer out = new BufferedWriter(new OutputStreamWriter(OutputFile.open(file), UTF_8))) {
      out.write(BlockRow.HEADER + ",arrived_us\n");
      for (BlockRecord block : blocks) {
        BlockRow row =
            new BlockRow(
                block.id(),
                block.sentMicros(),
                block.sizeBytes(),
                block.delivery(),
                block.crc32().orElseThrow());
        out.write(row.toCsv(Choices.label(block.outcome())));
        out.write("," + BlockRow.cell(block.arrivedMicros().orElse(BlockRow.UNKNOWN)) + "\n");
      }
    } catch (IOException failure) {
      throw new IOException("cannot write " + file + ": " + failure.getMessage(), failure);
    }
  }
}
