package dev.punctual.lab.internal.sim;

import dev.punctual.ConnectionOptions;
import dev.punctual.Counter;
import dev.punctual.lab.internal.Series;
import dev.punctual.lab.internal.link.LinkSpec;
import dev.punctual.lab.internal.link.Traffic;
import java.util.List;
import java.util.Objects;

/** A simulated connection, and what has happened on it so far. */
public final class Flow implements Load {
  private final Direction direction;
  private final Endpoint sender;
  private final Endpoint receiver;

  Flow(Simulation simulation, FlowSpec spec) {
    direction = spec.direction;
    ConnectionOptions receiverOptions =
        Objects.requireNonNullElse(spec.receiverOptions, spec.options);
    sender =
        new Endpoint(simulation, spec, direction, spec.options, spec.senderClock, HostStalls.NONE);
    HostStalls stalls =
        spec.stallMicros == 0
            ? HostStalls.NONE
            : new HostStalls(spec.stallMicros, spec.meanStallGapMicros, simulation.newRandom());
    receiver =
        new Endpoint(
            simulation, spec, direction.opposite(), receiverOptions, spec.receiverClock, stalls);
    sender.connect(receiver, true);
    receiver.connect(sender, false);
    spec.furtherPaths.forEach(path -> addPath(simulation, path));
    spec.sources.forEach(sender::play);
  }

  private void addPath(Simulation simulation, FlowSpec.FurtherPath path) {
    LinkSpec own = path.link();
    Wire out =
        sender.addWire(
            own == null ? simulation.link(direction) : simulation.newLink(own),
            path.delayMicros(),
            own == null);
    Wire back =
        receiver.addWire(
            own == null
                ? simulation.link(direction.opposite())
                : simulation.newLink(own.cleanWayBack()),
            path.delayMicros(),
            own == null);
    sender.openPath(out, back, path.backup());
    receiver.openPath(back, out, path.backup());
  }

  /** The end that plays the sources. It is the client. */
  public Endpoint sender() {
    return sender;
  }

  /** The other end. It can send too. */
  public Endpoint receiver() {
    return receiver;
  }

  /** Every block that the sender's sources offered, in order, refused ones included. */
  public List<BlockRecord> blocks() {
    return sender.blocks();
  }

  /** One of the sender's totals. */
  public long count(Counter counter) {
    return sender.count(counter);
  }

  /** The sender's target rate over time, in bits per second. */
  public Series targetSeries() {
    return sender.estimateSeries(estimate -> (double) estimate.targetBitsPerSecond());
  }

  @Override
  public Direction direction() {
    return direction;
  }

  @Override
  public Traffic traffic() {
    return sender.traffic();
  }

  @Override
  public double mostBitsPerSecond(long atMicros) {
    return sender.mostBitsPerSecond(atMicros);
  }

  boolean settled() {
    return sender.settled() && receiver.settled();
  }

  long lastArrivalMicros() {
    return Math.max(sender.lastArrivalMicros(), receiver.lastArrivalMicros());
  }
}
