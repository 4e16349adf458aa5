package dev.punctual.lab.internal.sim;

import dev.punctual.lab.internal.Micros;
import dev.punctual.lab.internal.Seeds;
import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.link.Capacity;
import dev.punctual.lab.internal.link.Link;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Traffic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Runs the shipped engine over the link model in virtual time. The same seed gives the same run.
 *
 * <pre>{@code
 * Simulation simulation = new Simulation(LinkSpec.rate(2e6).delay(ofMillis(50)), seed);
 * Flow flow = simulation.add(FlowSpec.sending(new VideoSource(Delivery.within(ofMillis(200)))));
 * simulation.runUntil(60);
 * simulation.utilisation(Direction.FORWARD, 0, 60);
 * flow.traffic().queueDelaysMillis(0, 60).percentile(95);
 * }</pre>
 *
 * <p>A run throws {@link IllegalStateException} if an engine breaks the protocol, gives a block two
 * outcomes, or delivers one twice or altered.
 */
public final class Simulation {
  private static final long UTILISATION_STEP_MICROS = 100_000;
  private static final long LONGEST_RUN_MICROS = 30 * 86_400_000_000L;

  final Timeline timeline = new Timeline();
  private final long seed;
  private final Link forward;
  private final Link backward;
  private final List<Flow> flows = new ArrayList<>();
  private final List<RenoFlow> competitors = new ArrayList<>();
  private final List<UdpFlow> udpFlows = new ArrayList<>();
  private int randomStreams;

  /** A path whose way back has the same delay, and no limit or loss. */
  public Simulation(LinkSpec forward, long seed) {
    this(forward, forward.cleanWayBack(), seed);
  }

  public Simulation(LinkSpec forward, LinkSpec backward, long seed) {
    this.seed = seed;
    this.forward = newLink(forward);
    this.backward = newLink(backward);
  }

  /** Adds a connection. */
  public Flow add(FlowSpec spec) {
    Flow flow = new Flow(this, spec);
    flows.add(flow);
    return flow;
  }

  /** Adds a TCP competitor. */
  public RenoFlow add(RenoSpec spec) {
    RenoFlow competitor = new RenoFlow(this, spec);
    competitors.add(competitor);
    return competitor;
  }

  /** Adds UDP traffic that never slows down. Its rate counts whole IP packets. */
  public UdpFlow addUdp(double bitsPerSecond, double fromSecond, double toSecond) {
    UdpFlow flow = new UdpFlow(this, bitsPerSecond, fromSecond, toSecond);
    udpFlows.add(flow);
    return flow;
  }

  /** Runs up to a time. It can be called again to go on. */
  public Simulation runUntil(double second) {
    long endMicros = Micros.ofSeconds(second);
    boolean more = true;
    while (more) {
      more = timeline.step(endMicros);
    }
    return this;
  }

  /**
   * Runs until the sources have ended, every block has its outcome and the packets then under way
   * have landed. Every source must have an end.
   */
  public Simulation runToEnd() {
    for (Flow flow : flows) {
      while (!flow.settled()) {
        if (!timeline.step(LONGEST_RUN_MICROS)) {
          throw new IllegalStateException("blocks have no outcome after 30 days");
        }
      }
    }
    long landedMicros = flows.stream().mapToLong(Flow::lastArrivalMicros).max().orElse(0);
    return runUntil(Micros.toSeconds(landedMicros + 1));
  }

  /** The virtual time. */
  public double nowSeconds() {
    return Micros.toSeconds(timeline.nowMicros());
  }

  public List<Flow> flows() {
    return List.copyOf(flows);
  }

  public List<RenoFlow> competitors() {
    return List.copyOf(competitors);
  }

  public LinkSpec linkSpec(Direction direction) {
    return link(direction).spec();
  }

  /**
   * The wire bytes, without padding, that a direction's flows and competitors delivered in a span,
   * over the smaller of the capacity and what their sources may send.
   */
  public double utilisation(Direction direction, double fromSecond, double toSecond) {
    List<Load> loads = loads(direction);
    Capacity capacity = capacity(direction);
    double possibleBits = 0;
    long toMicros = Micros.ofSeconds(toSecond);
    for (long at = Micros.ofSeconds(fromSecond); at < toMicros; at += UTILISATION_STEP_MICROS) {
      long end = Math.min(toMicros, at + UTILISATION_STEP_MICROS);
      double offered = 0;
      for (Load load : loads) {
        offered += load.mostBitsPerSecond((at + end) / 2);
      }
      possibleBits +=
          Math.min(offered, capacity.meanBitsPerSecond(at, end)) * Micros.toSeconds(end - at);
    }
    long bytes =
        loads.stream().mapToLong(l -> l.traffic().deliveredBytes(fromSecond, toSecond)).sum();
    return 8.0 * bytes / possibleBits;
  }

  /** The wait at the bottleneck of every packet of a direction's connections in a span. */
  public Series queueDelaysMillis(Direction direction, double fromSecond, double toSecond) {
    Series all = new Series();
    for (Flow flow : flows) {
      if (flow.direction() == direction) {
        Series waits = flow.traffic().queueDelaysMillis(fromSecond, toSecond);
        for (int i = 0; i < waits.size(); i++) {
          all.add(waits.second(i), waits.value(i));
        }
      }
    }
    return all;
  }

  /** A direction's capacity in each step so far, in bits per second. */
  public Series capacitySeries(Direction direction, double stepSeconds) {
    Capacity capacity = capacity(direction);
    return Traffic.series(
        stepSeconds,
        nowSeconds(),
        (from, to) -> capacity.meanBitsPerSecond(Micros.ofSeconds(from), Micros.ofSeconds(to)));
  }

  /** Jain's fairness index of the connections' delivered rates in a span: 1 when all are equal. */
  public double jainIndex(double fromSecond, double toSecond) {
    double[] rates =
        flows.stream()
            .mapToDouble(flow -> flow.traffic().deliveredBitsPerSecond(fromSecond, toSecond))
            .toArray();
    double sum = Arrays.stream(rates).sum();
    return sum * sum / (rates.length * Arrays.stream(rates).map(rate -> rate * rate).sum());
  }

  Link link(Direction direction) {
    return direction == Direction.FORWARD ? forward : backward;
  }

  Link newLink(LinkSpec spec) {
    return new Link(spec, newRandom(), timeline::at);
  }

  SplittableRandom newRandom() {
    return Seeds.stream(seed, randomStreams++);
  }

  private Capacity capacity(Direction direction) {
    return linkSpec(direction)
        .capacity()
        .orElseThrow(() -> new IllegalArgumentException(direction + " has no bottleneck"));
  }

  private List<Load> loads(Direction direction) {
    List<Load> loads = new ArrayList<>(flows);
    loads.addAll(competitors);
    loads.addAll(udpFlows);
    loads.removeIf(load -> load.direction() != direction);
    return loads;
  }
}
