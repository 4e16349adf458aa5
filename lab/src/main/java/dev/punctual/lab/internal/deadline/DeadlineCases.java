package dev.punctual.lab.internal.deadline;

import static java.time.Duration.ofMillis;

import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.Delivery;
import dev.punctual.Extension;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.scenario.Scenario;
import dev.punctual.lab.internal.scenario.Scenarios;
import dev.punctual.lab.internal.sim.BlockRecord;
import dev.punctual.lab.internal.sim.FixedSource;
import dev.punctual.lab.internal.sim.Flow;
import dev.punctual.lab.internal.sim.FlowSpec;
import dev.punctual.lab.internal.sim.Simulation;
import java.time.Duration;
import java.util.List;

/** The cases that redundancy and the scheduler are held to, each 30 s of virtual time. */
public final class DeadlineCases {
  private static final double SECONDS = 30;
  private static final Duration TIGHT = ofMillis(120);
  private static final LinkSpec LINK = LinkSpec.rate(8e6).delay(ofMillis(50));

  /** 2 Mbit/s of video at 30 frames a second, on 8 Mbit/s with 50 ms each way. */
  public enum Video {
    RANDOM_LOSS("5% loss, 120 ms", LINK.loss(0.05), TIGHT, true),
    RANDOM_LOSS_UNPROTECTED("the same, no redundancy", LINK.loss(0.05), TIGHT, false),
    BURSTY_LOSS("5% loss in bursts of 3, 120 ms", LINK.loss(0.05).lossBursts(3), TIGHT, true),
    BURSTY_LOSS_UNPROTECTED("the same, no redundancy", LINK.loss(0.05).lossBursts(3), TIGHT, false),
    NO_LOSS("no loss, 120 ms", LINK, TIGHT, true),
    LONG_DEADLINE("5% loss, 1 s", LINK.loss(0.05), Duration.ofSeconds(1), true);

    private final String description;

    @SuppressWarnings("ImmutableEnumChecker") // Each setting of a LinkSpec returns a copy.
    private final LinkSpec link;

    private final Duration deadline;
    private final boolean redundancy;

    Video(String description, LinkSpec link, Duration deadline, boolean redundancy) {
      this.description = description;
      this.link = link;
      this.deadline = deadline;
      this.redundancy = redundancy;
    }

    public String description() {
      return description;
    }

    public VideoResult run(long seed) {
      Delivery delivery = Delivery.within(deadline).withPriority(1);
      return play(new FixedSource(2_000_000, 30, delivery), link, redundancy, seed);
    }
  }

  /** The share of frames on time, and repair bytes over media bytes. */
  public record VideoResult(double onTimeShare, double repairShare) {}

  /** The share of audio on time, and of the capacity that whole, on-time blocks' own bytes take. */
  public record OverloadResult(double audioOnTimeShare, double usefulShare) {}

  private DeadlineCases() {}

  /** Every frame counts, those before the first loss was seen included. */
  static VideoResult play(FixedSource source, LinkSpec link, boolean redundancy, long seed) {
    ConnectionOptions.Builder options = ConnectionOptions.builder();
    if (!redundancy) {
      options.disable(Extension.REDUNDANCY);
    }
    Simulation simulation = new Simulation(link, seed);
    Flow flow =
        simulation.add(FlowSpec.sending(source.between(0, SECONDS)).options(options.build()));
    simulation.runToEnd();
    return new VideoResult(
        onTimeShare(flow.blocks()),
        (double) flow.count(Counter.REPAIR_BYTES) / flow.count(Counter.BYTES_SENT));
  }

  /** The overload scenario at a capacity. */
  public static OverloadResult overload(long capacityBitsPerSecond, long seed) {
    Scenario scenario = Scenarios.overload(capacityBitsPerSecond);
    double[] percents = scenario.figures(scenario.run(ConnectionOptions.defaults(), seed));
    return new OverloadResult(percents[0] / 100, percents[1] / 100);
  }

  private static double onTimeShare(List<BlockRecord> blocks) {
    return (double) blocks.stream().filter(BlockRecord::onTime).count() / blocks.size();
  }
}
