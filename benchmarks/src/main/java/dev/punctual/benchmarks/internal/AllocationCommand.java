package dev.punctual.benchmarks.internal;

import static dev.punctual.cli.internal.TextTable.decimal;

import dev.punctual.benchmarks.internal.measure.Flood;
import dev.punctual.benchmarks.internal.measure.Jvm;
import dev.punctual.benchmarks.internal.micro.ControlledFlow;
import dev.punctual.benchmarks.internal.pipe.Contender;
import dev.punctual.cli.internal.TextTable;
import dev.punctual.gcc.Profile;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "allocation", description = "Heap bytes for each packet, over both ends.")
final class AllocationCommand implements Callable<Integer> {
  private static final int STEPS = 200_000;

  @Option(
      names = "--seconds",
      converter = Positive.Decimal.class,
      description = "The warm-up, and the measured time, on sockets (default: ${DEFAULT-VALUE}).")
  double seconds = 10;

  private final TextTable table =
      new TextTable("what runs", "data packets", "bytes per packet", "per data packet");

  @Override
  public Integer call() throws Exception {
    onSockets(
        Contender.PUNCTUAL, ThroughputCommand.BLOCK_BYTES, ThroughputCommand.BLOCKS_UNDER_WAY);
    onSockets(Contender.PUNCTUAL, 1_000, 1);
    onSockets(Contender.KWIK, ThroughputCommand.BLOCK_BYTES, ThroughputCommand.BLOCKS_UNDER_WAY);
    for (Profile profile : Profile.values()) {
      controllerAlone(profile);
    }
    System.out.println("Apart from the arrays handed to the receiver; " + Jvm.describe());
    System.out.print(table);
    return 0;
  }

  private void onSockets(Contender contender, int blockBytes, int blocksUnderWay) throws Exception {
    String name = contender.name() + ", " + blockBytes / 1000 + " kB blocks";
    System.err.println("Running " + name);
    try (Flood flood = new Flood(contender, blockBytes, blocksUnderWay)) {
      flood.run(seconds);
      Flood.Span span = flood.run(seconds);
      // kwik's receiver reads into one buffer, so it is handed no arrays.
      long deliveredBytes = contender.equals(Contender.KWIK) ? 0 : span.blockBytes();
      add(name, span.packets(), span.ackPackets(), span.allocatedBytes() - deliveredBytes);
    }
  }

  private void controllerAlone(Profile profile) {
    ControlledFlow flow = new ControlledFlow(profile);
    Jvm.allocatedBy(flow::exchangeOneAck, STEPS);
    long bytes = Jvm.allocatedBy(flow::exchangeOneAck, STEPS);
    add(
        "gcc alone, " + profile.name().toLowerCase(Locale.ROOT),
        (long) STEPS * ControlledFlow.PACKETS_PER_ACK,
        0,
        bytes);
  }

  private void add(String name, long packets, long ackPackets, long bytes) {
    table.add(
        name,
        Long.toString(packets),
        decimal((double) bytes / (packets + ackPackets), 1),
        decimal((double) bytes / packets, 1));
  }
}
